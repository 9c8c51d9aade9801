-- The scenarios, and as further ones the base with each reading of the logbook rules taken the other way.

with scenarios as (
    select
        scenarios.*,
        coalesce(families.family, 'lognormal') as family,
        scenarios.scenario in (select splits.scenario from {{ ref('scenario_splits') }} as splits) as moves_split,
        settings.empty_stratum = 'interpolate' as interpolates
    from {{ ref('all_scenarios') }} as scenarios
    cross join {{ ref('run_settings') }} as settings
    left join {{ ref('scenario_families') }} as families on scenarios.scenario = families.scenario
)

select
    *,
    false as is_reading
from scenarios
union all by name
select
    scenarios.* replace (
        readings.reading as scenario,
        coalesce(fleets.fleet, scenarios.fleet) as fleet,
        if(readings.reading = 'empty_stratum', not scenarios.interpolates, scenarios.interpolates) as interpolates
    ),
    true as is_reading
from scenarios
cross join {{ ref('readings_in_force') }} as readings
left join {{ ref('fleets') }} as fleets on readings.reading = fleets.fleet
where scenarios.scenario = 'base' and (fleets.fleet is not null or readings.reading = 'empty_stratum')
