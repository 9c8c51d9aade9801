-- Values such as 9999 that seem to stand for a missing value, each with the keys of its row.

with near as (
    {{ likely_sentinels(ref('stg_measures')) }}
),

input_rows as (
    select * from {{ ref('stg_row_keys') }}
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
