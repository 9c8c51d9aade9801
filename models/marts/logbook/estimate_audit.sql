-- depends_on: {{ source('inputs', 'column_map') }}, {{ source('inputs', 'code_map') }}

select
    drag_id,
    product_code,
    mass_kg as estimated_kg,
    source_file,
    source_line
from {{ source('inputs', 'drag_catches') }}
