-- depends_on: {{ source('inputs', 'column_map') }}, {{ source('inputs', 'code_map') }}

select
    coast,
    min_duration_min,
    max_duration_min,
    min_speed_knots,
    max_speed_knots,
    source_file,
    source_line
from {{ source('inputs', 'haul_limits') }}
where not is_rejected
