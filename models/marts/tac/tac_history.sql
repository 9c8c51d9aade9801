select
    year,
    tac_t,
    paradoxus_t,
    capensis_t,
    {{ is_demo() }} as is_demo
from {{ ref('stg_catch_history') }}
order by year
