-- What every rule that needs no fit has found. To add a rule's model, name it in the list below.

with found as (
    {{ no_findings() }}
    {% for name in [
        'yearly', 'drag', 'vessel', 'sentinel', 'haul', 'survey', 'missing_survey', 'series', 'history',
        'survey_input', 'survey_design', 'scatter', 'repeat', 'support', 'left_out', 'set_aside', 'carry_over',
        'reader', 'product',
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
        where
            surveys.survey_id = found.survey_id and coalesce(surveys.species = found.species, true)
            and found.check_name != 'species_not_recorded'
    ), false)
