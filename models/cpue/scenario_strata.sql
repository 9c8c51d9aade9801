-- The strata that each scenario's index sums, and their weights: A ÷ A_total, with one total for both coasts
-- (Rademeyer and Glazer 2006, eq. A6; Rademeyer et al. 2010, eq. A5).

select
    scenarios.scenario,
    areas.coast,
    areas.depth_band,
    areas.area,
    areas.area_nm2,
    areas.area_nm2 / sum(areas.area_nm2) over (partition by scenarios.scenario) as weight
from {{ ref('scenarios_in_force') }} as scenarios
inner join {{ ref('areas_in_force') }} as areas on scenarios.area_set = areas.area_set
where areas.is_in_index and areas.area is distinct from scenarios.excluded_area
order by all
