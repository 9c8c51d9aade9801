select
    days.*,
    fits.* exclude (vessel_code, drag_date)
from {{ ref('day_verdicts') }} as days
left join {{ ref('day_fits') }} as fits on days.vessel_code = fits.vessel_code and days.drag_date = fits.drag_date
