-- The strata that each hake index sums, and their weights: A ÷ A_total, with each coast's own total (Glazer 1999,
-- eqs. 7 and 36).

select
    areas.coast || '_' || sizes.size as dataset,
    areas.depth_band,
    areas.area,
    areas.area_nm2 / sum(areas.area_nm2) over (partition by areas.coast, sizes.size) as weight
from {{ ref('thesis_areas') }} as areas
cross join (values ('all'), ('small'), ('medium_large')) as sizes (size)
