select
    year,
    tac_t,
    paradoxus_t,
    capensis_t
from {{ source('inputs', 'catch_history') }}
where not is_rejected
