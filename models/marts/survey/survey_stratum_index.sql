select
    * exclude (season, gear),
    samples = 1 as is_single_haul
from {{ ref('stratum_biomass') }}
order by survey_id, species, stratum
