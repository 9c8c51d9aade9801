-- Values such as 9999 that seem to stand for a missing value, each with the keys of its row.

{% set keys = {
    'drags': 'drag_id, vessel_code, drag_date, year(drag_date) as year',
    'landings': 'landing_id',
    'survey_hauls': 'survey_id, haul_id',
    'survey_catches': 'survey_id, haul_id, species, category as code',
    'survey_strata': 'coast, stratum as code',
    'cpue_indices': 'species, coast, year',
    'survey_indices': 'species, coast, season, year',
    'catch_history': 'year',
} %}

with near as (
    {{ likely_sentinels(ref('stg_measures')) }}
),

input_rows as (
    {% for table, columns in keys.items() %}
        select
            '{{ table }}' as table_name,
            source_file,
            source_line,
            {{ columns }}
        from {{ source('inputs', table) }}
        {{ 'union all by name' if not loop.last }}
    {% endfor %}
)

select
    'sentinel' as check_name,
    input_rows.* exclude (year),
    if(input_rows.year is null, null, [cast(input_rows.year as integer)]) as years,
    near.column_name,
    near.value as observed,
    format(
        '{} is {:.10g}{}.',
        near.column_name, near.value, coalesce(', in haul ' || input_rows.haul_id || ' of ' || input_rows.survey_id, '')
    ) as description
from near
inner join input_rows using (table_name, source_file, source_line)
where
    -- The procedure's own code for an unknown depth.
    (near.table_name, near.column_name, near.value) not in (
        select ('drags', 'depth_m', cast(rules.unknown_depth_m as double)) from {{ ref('rules_in_force') }} as rules
    )
