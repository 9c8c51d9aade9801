-- The days left in each year, depth band and area. OMP-2010 drops a cell of 5 days or fewer
-- (Glazer and Butterworth 2009, Table 4).

select
    days.fleet,
    days.year,
    days.coast,
    days.depth_band,
    days.area,
    count(*) as days,
    count(distinct days.vessel_code) as vessels,
    count(*) <= rules.max_sparse_cell_days as is_sparse
from {{ ref('day_outliers') }} as days
cross join {{ ref('rules_in_force') }} as rules
where len(days.exclusion_reasons) = 0
group by days.fleet, days.year, days.coast, days.depth_band, days.area, rules.max_sparse_cell_days
