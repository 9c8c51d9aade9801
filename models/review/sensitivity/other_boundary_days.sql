-- The days, screened with the boundary between the coasts drawn the other way.

{% set boundary = "(select coast_boundary from " ~ ref('fleets') ~ " where fleet = 'coast_boundary')" %}

with days as (
    {{ screened_days(ref('day_totals'), boundary) }}
)

select
    * exclude (
        division, depth_m, latitude, longitude, mesh_mm, is_hake_target, logged_drags, surviving_drags,
        hake_kg, small_kg, medium_kg, large_kg, bycatch_kg, other_kg
    )
from days
