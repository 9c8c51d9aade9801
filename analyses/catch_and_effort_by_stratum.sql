-- Catch and effort of the used days, by year and stratum.
-- depends_on: {{ ref('vessel_days') }}

select
    year,
    coast,
    depth_band,
    area,
    count(*) as days,
    count(distinct vessel_code) as vessels,
    sum(effort_min) / 60 as effort_h,
    sum(paradoxus_kg) / 1000 as paradoxus_t,
    sum(capensis_kg) / 1000 as capensis_t,
    sum(hake_kg) / sum(effort_min) as nominal_kg_per_min,
    is_demo
from vessel_days
where is_used
group by all
order by all
