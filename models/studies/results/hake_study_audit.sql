select
    drags.drag_id,
    drags.source_file,
    drags.source_line,
    drags.vessel_code,
    drags.drag_date,
    days.coast,
    days.year,
    days.has_sizes,
    if(drags.is_rejected, ['rejected_row'], days.exclusion_reasons) as exclusion_reasons,
    not drags.is_rejected and len(days.exclusion_reasons) = 0 as is_used,
    {{ is_demo() }} as is_demo
from {{ source('inputs', 'drags') }} as drags
left join {{ ref('thesis_day_verdicts') }} as days
    on drags.vessel_code = days.vessel_code and drags.drag_date = days.drag_date
