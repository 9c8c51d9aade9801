select
    species,
    coast,
    year,
    cpue_kg_per_min
from {{ source('inputs', 'cpue_indices') }}
where not is_rejected
