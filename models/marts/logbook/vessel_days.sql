-- Each day with all its reasons, the last being a sparse cell. A day with none is used.

with days as (
    {{ with_verdicts(ref('day_outliers'), ref('day_cells')) }}
)

select
    *,
    {{ is_demo() }} as is_demo
from days
