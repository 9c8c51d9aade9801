-- Biomass and its standard error in every stratum of every survey (Rademeyer et al. 2010, Appendix C, steps
-- 3, 4 and 6). The hauls of one station are averaged into one sample. A stratum of one sample has an SE equal to its
-- biomass, or none under single_haul_variance: omit. A species that a survey did not record has no estimate.

with surveys as (
    select distinct
        survey_id,
        year,
        coast,
        season,
        gear
    from {{ ref('haul_screens') }}
),

species as (
    select distinct species from {{ ref('stg_survey_catches') }}
    where not is_rejected
),

samples as (
    select
        survey_id,
        species,
        stratum,
        station,
        count(density_kg_per_nm2) as hauls,
        count(*) filter (where density_kg_per_nm2 > 0) as positive_hauls,
        count(*) - count(density_kg_per_nm2) as unknown_hauls,
        avg(density_kg_per_nm2) as kg_per_nm2
    from {{ ref('haul_densities') }}
    group by survey_id, species, stratum, station
),

unrecorded as (
    select * from {{ ref('unrecorded_species') }}
    where not is_true_absence
),

densities as (
    select
        survey_id,
        species,
        stratum,
        count(kg_per_nm2) as samples,
        cast(sum(samples.hauls) as bigint) as hauls,
        cast(sum(positive_hauls) as bigint) as positive_hauls,
        cast(sum(unknown_hauls) as bigint) as unknown_hauls,
        avg(kg_per_nm2) filter (where unrecorded.survey_id is null) as density_kg_per_nm2,
        stddev_samp(kg_per_nm2) / sqrt(count(kg_per_nm2)) as se_kg_per_nm2
    from samples
    left join unrecorded using (survey_id, species)
    group by survey_id, species, stratum
)

select
    surveys.*,
    species.species,
    strata.stratum,
    strata.area_nm2,
    densities.density_kg_per_nm2,
    coalesce(densities.hauls, 0) as hauls,
    coalesce(densities.samples, 0) as samples,
    coalesce(densities.positive_hauls, 0) as positive_hauls,
    coalesce(densities.unknown_hauls, 0) as unknown_hauls,
    densities.density_kg_per_nm2 * strata.area_nm2 / 1000 as biomass_t,
    case
        when densities.density_kg_per_nm2 is null then null
        when densities.samples > 1 then densities.se_kg_per_nm2
        when densities.samples = 1 then if(settings.single_haul_variance = 'omit', 0, densities.density_kg_per_nm2)
    end * strata.area_nm2 / 1000 as se_t
from surveys
cross join species
cross join {{ ref('run_settings') }} as settings
left join {{ ref('strata_in_force') }} as strata on {{ in_design('surveys', 'strata') }}
left join densities
    on
        surveys.survey_id = densities.survey_id
        and species.species = densities.species and strata.stratum = densities.stratum
