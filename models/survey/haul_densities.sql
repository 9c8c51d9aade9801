-- Density of every species in every valid haul (Rademeyer et al. 2010, Appendix C, step 2). An unknown catch leaves
-- the density null.

select
    * exclude (is_valid),
    catch_kg / swept_area_nm2 as density_kg_per_nm2
from {{ ref('haul_catches') }}
where is_valid
