select
    year,
    tac_t,
    paradoxus_t,
    capensis_t
from {{ ref('stg_catch_history') }}
order by year
