-- A category of the catches that is the total of the others, and limits on hauls that cannot be meant.

with categories as (
    select
        survey_id,
        haul_id,
        species,
        category,
        source_file,
        source_line,
        catch_kg,
        sum(catch_kg) over same_catch - catch_kg as others_kg,
        count(*) over same_catch - 1 as others,
        regexp_matches(lower(category), '(^|[^a-z])(tot|totals?|totaal|sum|all|combined)($|[^a-z])') is true
            as is_called_total
    from {{ ref('stg_survey_catches') }}
    anti join {{ ref('excluded_hauls') }} using (survey_id, haul_id)
    where catch_kg > 0
    window same_catch as (partition by survey_id, haul_id, species)
),

-- Two categories can be equal by chance, so that is evidence only if one is called a total. A total can also be larger
-- than its parts, if only some of the catch was sorted.
judged as (
    select
        categories.*,
        categories.catch_kg / categories.others_kg >= limits.lower
        and (categories.is_called_total or categories.catch_kg / categories.others_kg <= limits.upper) as is_total,
        limits.min_rows
    from categories
    cross join {{ limits_of('total_category') }} as limits
    where categories.others >= if(categories.is_called_total, 1, 2)
),

totals as (
    select
        survey_id,
        category,
        min((source_file, source_line)) filter (where is_total) as first_row,
        count(*) filter (where is_total) as catches,
        list(distinct species) filter (where is_total) as species_names
    from judged
    group by survey_id, category, is_called_total, min_rows
    having catches > count(*) / 2 and (is_called_total or catches >= min_rows)
),

surveys as (
    select distinct
        survey_id,
        year,
        coast,
        season
    from {{ ref('stg_survey_hauls') }}
),

-- The coasts that are in use, and have no limits of their own.
others as (
    select list(distinct coast order by coast) as coasts from surveys
    semi join {{ ref('values_in_use') }} using (coast, season, year)
    anti join {{ ref('stg_haul_limits') }} using (coast)
)

select
    'total_category' as check_name,
    'survey ' || totals.survey_id as subject,
    totals.survey_id,
    surveys.year,
    totals.category as code,
    totals.first_row[1] as source_file,
    totals.first_row[2] as source_line,
    'survey' as feeds,
    totals.catches as observed,
    not exists (
        select 1 from {{ ref('values_in_use') }} as used
        where
            used.year = surveys.year and used.coast = surveys.coast and used.season = surveys.season
            and list_contains(totals.species_names, used.species)
    ) as has_no_effect,
    format(
        'in {} catches, {} is the sum of the other categories. The catch would count twice.',
        totals.catches, coalesce('the category ' || totals.category, 'the row with no category')
    ) as description
from totals
left join surveys on totals.survey_id = surveys.survey_id
union all by name
select
    'limits_reversed' as check_name,
    'survey' as feeds,
    not exists (select 1 from surveys) as has_no_effect,
    coast,
    source_file,
    source_line
from {{ ref('stg_haul_limits') }}
where min_duration_min > max_duration_min or min_speed_knots > max_speed_knots
union all by name
select
    'limits_unused' as check_name,
    own.coast,
    own.source_file,
    own.source_line,
    format('no haul is on the coast {}, so these limits are not used.', own.coast) as description,
    -- A coast that has strata may not have been surveyed yet.
    own.coast in (select strata.coast from {{ ref('strata_in_force') }} as strata) as could_be_real,
    others.coasts is null as has_no_effect,
    list_transform(others.coasts, lambda one: {{ row_to_add("'If it is the coast ' || one", 'code_map', {
        'table_name': "'haul_limits'", 'column_name': "'coast'", 'value': 'own.coast', 'means': 'one',
    }) }}) as remedies
from {{ ref('stg_haul_limits') }} as own
anti join surveys on own.coast = surveys.coast
cross join others
where own.coast is not null
