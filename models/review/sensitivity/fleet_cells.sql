with days as (
    {{ with_outliers(ref('fleet_days'), ref('fleet_thresholds'), by=['fleet']) }}
),

others as (
    {{ cells_of('days', by=['fleet']) }}
)

select * from others
union all by name
select
    'listed' as fleet,
    *
from {{ ref('day_cells') }}
