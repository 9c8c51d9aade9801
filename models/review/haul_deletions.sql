-- Each survey's calibrated biomass without each one of its hauls. Leaving a haul out moves its stratum's mean by
-- (mean − density) ÷ (n − 1). A stratum's only haul takes the stratum with it, and perhaps the survey's coverage.

with changes as (
    select
        densities.survey_id,
        densities.haul_id,
        densities.species,
        if(
            strata.hauls > 1,
            (strata.density_kg_per_nm2 - densities.density_kg_per_nm2) / (strata.hauls - 1) * strata.area_nm2 / 1000,
            -strata.biomass_t
        ) as change_t,
        if(strata.hauls > 1, 0, strata.area_nm2 / coasts.area_nm2) as lost_coverage
    from {{ ref('haul_densities') }} as densities
    inner join {{ ref('stratum_biomass') }} as strata using (survey_id, species, stratum)
    inner join (
        select
            coast,
            sum(area_nm2) as area_nm2
        from {{ ref('strata_in_force') }}
        group by coast
    ) as coasts using (coast)
    where densities.density_kg_per_nm2 is not null
)

select
    'haul ' || changes.haul_id || ' of ' || changes.survey_id as subject,
    'survey' as source,
    totals.species,
    totals.coast,
    totals.season,
    totals.year,
    case
        when {{ settled('totals.coverage - changes.lost_coverage') }} >= rules.min_coverage
            then {{ settled('(totals.biomass_t + changes.change_t) * totals.gear_factor') }}
    end as value
from changes
inner join {{ ref('survey_totals') }} as totals using (survey_id, species)
semi join {{ ref('years_in_use') }} using (species, coast, season, year)
cross join {{ ref('survey_rules') }} as rules
where totals.is_complete and totals.gear_factor is not null
