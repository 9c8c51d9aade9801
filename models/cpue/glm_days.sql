-- What the GLM is fitted to: the used days of each fleet, with catches as rates.

select
    fleet,
    year,
    coast,
    depth_band,
    area,
    season,
    vessel_code,
    drag_date,
    effort_min,
    paradoxus_kg / effort_min as paradoxus_kg_per_min,
    capensis_kg / effort_min as capensis_kg_per_min,
    snoek_kg / effort_min as snoek_kg_per_min,
    horse_mackerel_kg / effort_min as horse_mackerel_kg_per_min
from {{ ref('day_verdicts') }}
where is_used
