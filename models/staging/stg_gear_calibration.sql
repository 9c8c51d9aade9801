select
    gear,
    species,
    factor,
    source_file,
    source_line
from {{ source('inputs', 'gear_calibration') }}
where not is_rejected
