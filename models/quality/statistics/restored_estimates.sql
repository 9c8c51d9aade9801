{{ config(materialized='ephemeral') }}

-- What each survey would estimate with the hauls that our own rules removed. Those that the user marked as invalid stay
-- out, and so do those in no stratum, which stand for no area. A haul with no swept area is given its survey's median.

with hauls as (
    select
        survey_id,
        haul_id,
        is_valid,
        coalesce(nullif(swept_area_nm2, 0), median(nullif(swept_area_nm2, 0)) over (partition by survey_id))
            as swept_area_nm2
    from {{ ref('haul_screens') }}
    where not list_has_any(exclusion_reasons, ['excluded_by_decision', 'marked_invalid', 'outside_strata'])
    qualify bool_or(not is_valid) over (partition by survey_id)
),

samples as (
    select
        hauls.survey_id,
        catches.stratum,
        catches.species,
        catches.station,
        count(*) filter (where not hauls.is_valid) as restored_hauls,
        avg(catches.catch_kg / hauls.swept_area_nm2) as density_kg_per_nm2
    from hauls
    inner join {{ ref('haul_catches') }} as catches
        on hauls.survey_id = catches.survey_id and hauls.haul_id = catches.haul_id
    group by all
),

by_stratum as (
    select
        samples.survey_id,
        samples.species,
        sum(samples.restored_hauls) as restored_hauls,
        avg(samples.density_kg_per_nm2) * strata.area_nm2 / 1000 as biomass_t
    from samples
    inner join {{ ref('stratum_biomass') }} as strata using (survey_id, species, stratum)
    group by samples.survey_id, samples.species, samples.stratum, strata.area_nm2
)

select
    survey_id,
    species,
    sum(restored_hauls) as restored_hauls,
    sum(biomass_t) as biomass_t
from by_stratum
group by all
