-- The user's own row replaces Table E1's. A row from the trials is used only where Table E1 has none.

select
    *,
    max(status) filter (where bounds_kind = 'table_e1') over same_check as table_e1_status
from {{ ref('known_bounds') }}
window same_check as (partition by check_name, species, year)
qualify row_number() over (same_check order by list_position(['user', 'table_e1', 'trials'], bounds_kind)) = 1
