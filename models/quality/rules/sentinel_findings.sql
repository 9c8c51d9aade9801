-- A value such as 9999 can be real, so it is suspect only if it is commoner than the values around it make likely.

with near as (
    select
        measures.*,
        sentinels.value as sentinel
    from {{ ref('stg_measures') }} as measures
    cross join {{ ref('sentinels') }} as sentinels
    where
        -- The first test is only to spare the join most of the rows.
        (measures.value < 0 or measures.value > 900)
        and abs(measures.value / sentinels.value - 1) <= 0.02
),

counted as (
    select
        table_name,
        column_name,
        sentinel,
        count(*) filter (where value = sentinel) as found,
        count(*) filter (where value != sentinel and value != round(sentinel, -1)) / (0.04 * abs(sentinel)) as expected
    from near
    group by table_name, column_name, sentinel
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
inner join counted
    on near.table_name = counted.table_name and near.column_name = counted.column_name and near.value = counted.sentinel
cross join {{ limits_of('sentinel') }} as limits
left join {{ ref('stg_survey_catches') }} as catches
    on near.table_name = 'survey_catches' and near.source_file = catches.source_file and near.source_line = catches.source_line
where
    near.value = near.sentinel
    and (counted.expected < limits.lower or counted.found > counted.expected + limits.upper * sqrt(counted.expected) + 2)
    -- The procedure's own code for an unknown depth.
    and (near.table_name, near.column_name, near.value) not in (
        select ('drags', 'depth_m', cast(rules.unknown_depth_m as double)) from {{ ref('rules_in_force') }} as rules
    )
