select
    drag_id,
    product_code,
    mass_kg as estimated_kg,
    source_file,
    source_line
from {{ ref('stg_drag_catches') }}
