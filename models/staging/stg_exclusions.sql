{{ config(materialized='table') }}

-- depends_on: {{ source('inputs', 'column_map') }}, {{ source('inputs', 'code_map') }}
-- The reader allows no rejected row here. Each identifier takes the spelling of the record that it names.

{% set is_of_its_survey %}
    (exclusions.survey_id is null or {{ loosely('spelt.survey_id') }} = {{ loosely('exclusions.survey_id') }})
    and (exclusions.year is null or spelt.year = exclusions.year)
{% endset %}

select  -- noqa: AM04
    exclusions.* exclude (is_rejected) replace (
        {{ spelt_as_in(ref('stg_drags'), 'drag_id', 'exclusions.drag_id') }} as drag_id,
        {{ spelt_as_in(ref('stg_drags'), 'landing_id', 'exclusions.landing_id') }} as landing_id,
        {{ spelt_as_in(ref('stg_survey_hauls'), 'survey_id', 'exclusions.survey_id') }} as survey_id,
        {{ spelt_as_in(ref('stg_survey_hauls'), 'haul_id', 'exclusions.haul_id', is_of_its_survey) }} as haul_id
    )
from {{ source('inputs', 'exclusions') }} as exclusions
order by exclusions.source_file, exclusions.source_line
