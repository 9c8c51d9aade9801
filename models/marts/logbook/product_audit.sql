select
    landing_id,
    product_code,
    year,
    category,
    estimated_kg,
    if(is_weighed, weighed_kg, null) as weighed_kg,
    if(is_weighed, weighed_kg, null) / nullif(estimated_kg, 0) as weighed_over_estimated,
    raising_factor,
    live_kg,
    went_to,
    source_file,
    source_line
from {{ ref('landing_products') }}
