-- What every rule that needs no fit has found. To add a rule's model, name it in the list below.

with logged as (
    select
        year(drag_date) as year,
        'drag_count' as check_name,
        count(*) as observed
    from {{ ref('stg_drags') }}
    group by year
),

found as (
    {{ no_findings() }}
    union all by name
    select
        limits.* exclude (surveys, subject),
        concat_ws(' ', limits.subject, limits.surveys) as subject,
        -- A year that is short only of excluded drags was not part loaded.
        if(verdicts.status = 'failed' and logged.observed >= limits.lower_limit, 'not assessed', verdicts.status)
            as status,
        -- A fleet can shrink. A year that was part loaded also lacks months, or leaves landings with no drags.
        limits.check_name = 'drag_count' and not exists (select 1 from {{ ref('landings_without_drags') }})
        and exists (select 1 from {{ ref('stg_landings') }}) and not exists (
            select 1 from {{ ref('quality_results') }} as others
            where others.year = limits.year and others.status = 'failed' and others.check_name = 'landed_against_logged'
            union all
            select 1 from {{ ref('support_findings') }} as others
            where others.year = limits.year and others.status = 'failed' and others.check_name = 'months_fished'
        ) as could_be_real
    from {{ ref('yearly_limits') }} as limits
    inner join {{ ref('quality_results') }} as verdicts using (check_name, subject, year)
    left join logged using (check_name, year)
    {% for name in [
        'drag', 'vessel', 'sentinel', 'haul', 'survey', 'missing_survey', 'series', 'history', 'survey_input',
        'survey_design', 'scatter', 'repeat', 'support', 'left_out', 'set_aside', 'carry_over', 'reader',
    ] %}
        union all by name
        select * from {{ ref(name ~ '_findings') }}
    {% endfor %}
)

-- A suspect drag that a rule has excluded is less urgent, so its finding says so.
select
    found.* replace (
        coalesce(
            checks.suspect || ' This drag is already excluded from the index. ' || reasons.description || '.',
            found.advice
        ) as advice
    )
from found
left join {{ ref('quality_checks') }} as checks on found.check_name = checks.check_name
left join {{ ref('drag_audit') }} as drags
    on
        found.drag_id = drags.drag_id
        and found.source_file = drags.source_file and found.source_line = drags.source_line
left join {{ ref('exclusion_reasons') }} as reasons on drags.exclusion_reasons[1] = reasons.reason
-- A haul or a survey that the working group has excluded needs no more attention.
where
    not exists (
        select 1 from {{ ref('excluded_hauls') }} as excluded
        where excluded.survey_id = found.survey_id and excluded.haul_id = found.haul_id
    )
    and not coalesce((
        select bool_and(surveys.is_excluded) from {{ ref('survey_index') }} as surveys
        where surveys.survey_id = found.survey_id and coalesce(surveys.species = found.species, true)
    ), false)
