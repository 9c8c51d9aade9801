-- Leaving a haul out moves its stratum's mean by (mean − density) ÷ (n − 1). A stratum's only haul takes the stratum
-- with it, and perhaps the survey's coverage.

with coasts as (
    select
        coast,
        sum(area_nm2) as area_nm2
    from {{ ref('strata_in_force') }}
    group by coast
)

select
    densities.survey_id,
    densities.haul_id,
    densities.species,
    densities.stratum,
    densities.catch_kg,
    if(
        strata.hauls > 1,
        (strata.density_kg_per_nm2 - densities.density_kg_per_nm2) / (strata.hauls - 1) * strata.area_nm2 / 1000,
        -strata.biomass_t
    ) as change_t,
    100 * change_t / nullif(totals.biomass_t, 0) as change_pct,
    if(strata.hauls > 1, 0, strata.area_nm2 / coasts.area_nm2) as lost_coverage,
    hauls.source_file,
    hauls.source_line,
    {{ is_demo() }} as is_demo
from {{ ref('haul_densities') }} as densities
inner join {{ ref('stratum_biomass') }} as strata using (survey_id, species, stratum)
inner join coasts using (coast)
inner join {{ ref('survey_totals') }} as totals using (survey_id, species)
inner join {{ ref('haul_screens') }} as hauls using (survey_id, haul_id)
where densities.density_kg_per_nm2 is not null
order by abs(change_pct) desc, densities.survey_id asc, densities.haul_id asc, densities.species asc
