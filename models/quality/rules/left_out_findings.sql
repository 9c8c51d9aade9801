-- Removals that may matter: a rule that takes far more of one year or survey than of the others, and removed hauls that
-- would move an estimate.

with removals as (
    select * from {{ ref('removals') }}
    where rule is distinct from 'excluded_by_decision'
),

-- A part is a year of drags, or a survey.
parts as (
    select
        table_name,
        survey_id,
        year,
        coast,
        season,
        sum(row_count) as all_rows
    from removals
    where year is not null
    group by all
),

rules as (
    select distinct
        table_name,
        rule,
        description
    from removals
    where rule is not null
),

shares as (
    select
        parts.*,
        rules.rule,
        rules.description,
        coalesce(removals.row_count, 0) as removed,
        removed / parts.all_rows as share
    from parts
    inner join rules on parts.table_name = rules.table_name
    left join removals
        on
            parts.table_name = removals.table_name and rules.rule = removals.rule
            and parts.year = removals.year and parts.survey_id is not distinct from removals.survey_id
),

-- A survey is compared with the others of its coast, if there are any.
compared as (
    select
        own.*,
        coalesce(median(others.share) filter (where others.coast = own.coast), median(others.share)) as usual_share
    from shares as own
    inner join shares as others
        on
            own.table_name = others.table_name and own.rule = others.rule
            and (own.year != others.year or own.survey_id != others.survey_id)
    group by all
),

restored as (
    select
        totals.*,
        restored.restored_hauls,
        restored.biomass_t as restored_t,
        restored.biomass_t / nullif(totals.biomass_t, 0) as ratio
    from {{ ref('survey_totals') }} as totals
    inner join {{ ref('restored_estimates') }} as restored
        on totals.survey_id = restored.survey_id and totals.species = restored.species
    where restored.biomass_t > 0
)

select
    limits.check_name,
    compared.table_name,
    concat_ws(' in ', compared.rule, 'survey ' || compared.survey_id) as subject,
    if(compared.table_name = 'drags', 'cpue', 'survey') as feeds,
    compared.rule as code,
    compared.survey_id,
    compared.year,
    compared.coast,
    compared.season,
    compared.share as observed,
    compared.usual_share as usual_value,
    compared.usual_share + limits.upper as upper_limit,
    format(
        'this rule removes {} of {} {} ({:.0f}%). About {:.0f}% is usual. The rule: {}.',
        compared.removed, compared.all_rows, if(compared.table_name = 'drags', 'drags', 'hauls'),
        100 * compared.share, 100 * compared.usual_share, compared.description
    ) as description
from compared
cross join {{ limits_of('uneven_removal') }} as limits
cross join {{ ref('quality_rules') }} as rules
where
    compared.removed >= limits.min_rows and compared.share > compared.usual_share + limits.upper
    and compared.share > rules.uneven_ratio * compared.usual_share
union all by name
select
    limits.check_name,
    restored.species || ' in survey ' || restored.survey_id as subject,
    'survey' as feeds,
    restored.survey_id,
    restored.year,
    restored.coast,
    restored.season,
    restored.species,
    restored.ratio as observed,
    limits.lower as lower_limit,
    limits.upper as upper_limit,
    format(
        '{}. With the {} that our rules removed, it would be {} t.',
        coalesce('the estimate is ' || {{ amount('restored.biomass_t') }} || ' t', 'there is no estimate'),
        if(restored.restored_hauls = 1, 'one haul', restored.restored_hauls || ' hauls'),
        {{ amount('restored.restored_t') }}
    ) as description
from restored
cross join {{ limits_of('removed_hauls_matter') }} as limits
where (restored.ratio between limits.lower and limits.upper) is not true
