-- The samples of the spatial model: each station's density of each hake, calibrated to the new gear. A coast has the
-- surveys of the season that the built-in procedures use. An incomplete survey stays. A haul with no position is
-- counted.

select
    surveys.coast,
    surveys.season,
    surveys.year,
    densities.species,
    densities.stratum,
    avg(hauls.longitude) as longitude,
    -avg(abs(hauls.latitude)) as latitude,
    avg(hauls.depth_m) as depth_m,
    avg(densities.density_kg_per_nm2 * surveys.gear_factor / 1000) as t_per_nm2
from {{ ref('haul_densities') }} as densities
inner join {{ ref('haul_screens') }} as hauls using (survey_id, haul_id)
inner join {{ ref('survey_index') }} as surveys using (survey_id, species)
where
    densities.species in ('paradoxus', 'capensis') and densities.density_kg_per_nm2 is not null
    and surveys.gear_factor is not null and not surveys.is_excluded
    and (surveys.coast, surveys.season) in (('west', 'summer'), ('south', 'autumn'))
group by
    surveys.survey_id, surveys.coast, surveys.season, surveys.year, densities.species, densities.stratum,
    densities.station
