-- depends_on: {{ source('inputs', 'column_map') }}, {{ source('inputs', 'code_map') }}

select
    drag_id,
    landing_id,
    vessel_code,
    drag_date,
    effort_min,
    hake_kg,
    source_file,
    source_line
from {{ source('inputs', 'drags') }}
where is_rejected
