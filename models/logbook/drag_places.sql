{{ config(materialized='view') }}

-- Places each drag in time and space. An unknown depth becomes the mean known depth of that vessel's
-- drags that day, before any exclusion (Appendix B of both procedures). The coast is the Division's; a drag in
-- another Division can still be part of a valid day, so it takes the coast of its longitude.

with drags as (
    select
        drags.* exclude (power_factor),
        nullif(nullif(drags.depth_m, 0), rules.unknown_depth_m) as known_depth_m
    from {{ ref('drags_completed') }} as drags
    cross join {{ ref('rules_in_force') }} as rules
),

day_depths as (
    select
        vessel_code,
        drag_date,
        avg(known_depth_m) as depth_m
    from drags
    group by vessel_code, drag_date
    having count(known_depth_m) < count(*)
),

located as (
    select
        drags.* exclude (depth_m, known_depth_m),
        coalesce(drags.known_depth_m, day_depths.depth_m) as depth_m,
        drags.known_depth_m is null and day_depths.depth_m is not null as is_depth_filled,
        coalesce(divisions.coast, extents.coast) as coast,
        {{ longshore_degrees('coalesce(divisions.coast, extents.coast)', 'drags.latitude', 'drags.longitude') }}
            as longshore_degrees
    from drags
    left join day_depths on drags.vessel_code = day_depths.vessel_code and drags.drag_date = day_depths.drag_date
    left join {{ ref('divisions') }} as divisions on drags.division = divisions.division
    left join {{ ref('coast_extents') }} as extents
        on {{ in_band('drags.longitude', 'extents.from_longitude', 'extents.below_longitude', includes='lower') }}
)

select
    located.*,
    seasons.quarter,
    bands.depth_band,
    areas.area,
    cast(year(located.drag_date) as integer) as year
from located
left join {{ ref('seasons') }} as seasons on month(located.drag_date) = seasons.month
{{ join_depth_band_and_area('located') }}
