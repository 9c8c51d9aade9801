select
    fits.species,
    fits.observations
from {{ ref('glm_statistics') }} as fits
where fits.observations != (
    select count(*) from {{ ref('vessel_days') }} as days
    where days.is_used
)
