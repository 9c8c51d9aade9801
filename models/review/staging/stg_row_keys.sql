{{ config(materialized='ephemeral') }}

-- depends_on: {{ source('inputs', 'column_map') }}, {{ source('inputs', 'code_map') }}

{% set keys = {
    'drags': 'drag_id, vessel_code, drag_date, year(drag_date) as year',
    'landings': 'landing_id',
    'landing_catches': 'landing_id, product_code as code',
    'survey_hauls': 'survey_id, haul_id',
    'survey_catches': 'survey_id, haul_id, species, category as code',
    'survey_strata': 'coast, stratum as code',
    'cpue_indices': 'species, coast, year',
    'survey_indices': 'species, coast, season, year',
    'catch_history': 'year',
} %}

{% for table, columns in keys.items() %}
    select
        '{{ table }}' as table_name,
        source_file,
        source_line,
        {{ columns }}
    from {{ source('inputs', table) }}
    union all by name
{% endfor %}
-- An estimate moves mass between all the drags of its landing.
select
    'drag_catches' as table_name,
    catches.source_file,
    catches.source_line,
    drags.landing_id,
    catches.product_code as code
from {{ source('inputs', 'drag_catches') }} as catches
inner join {{ source('inputs', 'drags') }} as drags on catches.drag_id = drags.drag_id
