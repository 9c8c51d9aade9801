with near as (
    {{ likely_sentinels(ref('stg_measures')) }}
)

select
    'sentinel' as check_name,
    near.table_name,
    near.column_name,
    near.source_file,
    near.source_line,
    near.value as observed,
    'haul ' || catches.haul_id || ' of ' || catches.survey_id as record,
    format('{} is {:g}{}.', near.column_name, near.value, coalesce(', in ' || record, '')) as note
from near
left join {{ ref('stg_survey_catches') }} as catches
    on
        near.table_name = 'survey_catches'
        and near.source_file = catches.source_file
        and near.source_line = catches.source_line
where
    -- The procedure's own code for an unknown depth.
    (near.table_name, near.column_name, near.value) not in (
        select ('drags', 'depth_m', cast(rules.unknown_depth_m as double)) from {{ ref('rules_in_force') }} as rules
    )
