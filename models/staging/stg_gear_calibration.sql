-- depends_on: {{ source('inputs', 'column_map') }}, {{ source('inputs', 'code_map') }}

select
    gear,
    species,
    factor,
    source_file,
    source_line
from {{ source('inputs', 'gear_calibration') }}
where not is_rejected
