select
    drag_id,
    landing_id,
    vessel_code,
    drag_date,
    effort_min,
    hake_kg,
    source_file,
    source_line
from {{ ref('live_drags') }}
where is_rejected
