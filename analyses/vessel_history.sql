-- A vessel's history, by year, with its estimated power against the average vessel.
-- Choose it with: set variable vessel_code = 30.
-- depends_on: {{ ref('vessel_days') }} {{ ref('glm_term_effects') }}

with power as (
    select
        level,
        max(effect) filter (where species = 'paradoxus') as paradoxus_power,
        max(effect) filter (where species = 'capensis') as capensis_power
    from glm_term_effects
    where term = 'vessel_code'
    group by level
)

select
    days.vessel_code,
    days.year,
    count(*) as days,
    count(*) filter (where days.is_used) as used_days,
    sum(days.effort_min) filter (where days.is_used) / 60 as used_effort_h,
    sum(days.hake_kg) filter (where days.is_used) / 1000 as used_hake_t,
    avg(days.depth_m) as mean_depth_m,
    power.paradoxus_power,
    power.capensis_power,
    days.is_demo
from vessel_days as days
left join power on cast(days.vessel_code as varchar) = power.level
where days.vessel_code = cast(coalesce(getvariable('vessel_code'), error('Set the variable vessel_code.')) as integer)
group by all
order by days.year
