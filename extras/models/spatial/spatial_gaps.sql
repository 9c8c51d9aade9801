-- The official strata in which no record has a position. The spatial index of their coast cannot cover them.

select
    'survey' as source,
    coast,
    stratum
from {{ ref('strata_in_force') }}
anti join {{ ref('spatial_grid') }} using (coast, stratum)
where next_design_year is null
union all
select
    'logbook' as source,
    coast,
    depth_band || ', ' || area as stratum
from {{ ref('index_strata') }}
anti join {{ ref('spatial_grid') }} using (coast, depth_band, area)
