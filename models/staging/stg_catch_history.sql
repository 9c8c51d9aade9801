-- depends_on: {{ source('inputs', 'column_map') }}, {{ source('inputs', 'code_map') }}

select
    year,
    tac_t,
    paradoxus_t,
    capensis_t,
    source_file,
    source_line
from {{ source('inputs', 'catch_history') }}
where not is_rejected
