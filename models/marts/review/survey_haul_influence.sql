-- Leaving a sample out moves its stratum's mean by (mean − density) ÷ (n − 1). A haul that shares its station moves
-- that sample in the same way. A stratum's only haul takes the stratum with it, and perhaps the survey's coverage.
-- So does the only haul of a band along the coast.

with strata as (
    select
        *,
        area_nm2 / sum(area_nm2) over (partition by survey_id, species) as area_share
    from {{ ref('stratum_biomass') }}
)

select
    densities.survey_id,
    densities.haul_id,
    densities.species,
    densities.stratum,
    densities.catch_kg,
    case
        when densities.station_hauls > 1
            then
                (densities.station_kg_per_nm2 - densities.density_kg_per_nm2) / (densities.station_hauls - 1)
                / strata.samples * strata.area_nm2 / 1000
        when strata.samples > 1
            then
                (strata.density_kg_per_nm2 - densities.density_kg_per_nm2)
                / (strata.samples - 1) * strata.area_nm2 / 1000
        else -strata.biomass_t
    end as change_t,
    100 * change_t / nullif(totals.biomass_t, 0) as change_pct,
    greatest(if(strata.hauls > 1, 0, strata.area_share), bands.area_share) as lost_coverage,
    hauls.source_file,
    hauls.source_line
from {{ ref('haul_densities') }} as densities
inner join strata using (survey_id, species, stratum)
inner join {{ ref('survey_totals') }} as totals using (survey_id, species)
inner join {{ ref('haul_screens') }} as hauls using (survey_id, haul_id)
left join {{ ref('coast_bands') }} as bands
    on densities.survey_id = bands.survey_id and densities.haul_id = bands.only_haul_id
where densities.density_kg_per_nm2 is not null
order by abs(change_pct) desc, densities.survey_id asc, densities.haul_id asc, densities.species asc
