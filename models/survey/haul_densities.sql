-- Density of every species in every valid haul (Rademeyer et al. 2010, Appendix C, step 2). An unknown catch leaves
-- the density null. The hauls of one station are one sample, so each also has its station's mean.

select
    * exclude (is_valid),
    catch_kg / swept_area_nm2 as density_kg_per_nm2,
    count(density_kg_per_nm2) over same_sample as station_hauls,
    avg(density_kg_per_nm2) over same_sample as station_kg_per_nm2
from {{ ref('haul_catches') }}
where is_valid
window same_sample as (partition by survey_id, species, stratum, station)
