-- The findings that need no fit. `hake-omp check` shows these, and so does a build whose fit or TAC fails.

with found as (
    {{ judged(ref('raised_by_inputs')) }}
)

select
    *,
    cast(null as double) as effect_t,
    cast(null as varchar) as what_if
from found
