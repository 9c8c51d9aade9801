-- What each survey would estimate with the hauls that our own rules removed. Those that the user marked as invalid stay
-- out, and so do those in no stratum, which stand for no area. A haul with no swept area is given its survey's median.

with hauls as (
    select
        survey_id,
        haul_id,
        coast,
        is_valid,
        coalesce(nullif(swept_area_nm2, 0), median(nullif(swept_area_nm2, 0)) over (partition by survey_id))
            as swept_area_nm2
    from {{ ref('haul_screens') }}
    where not list_has_any(exclusion_reasons, ['excluded_by_decision', 'marked_invalid', 'outside_strata'])
    qualify bool_or(not is_valid) over (partition by survey_id)
),

densities as (
    select
        hauls.survey_id,
        hauls.coast,
        catches.stratum,
        catches.species,
        count(*) filter (where not hauls.is_valid) as restored_hauls,
        avg(catches.catch_kg / hauls.swept_area_nm2) as density_kg_per_nm2
    from hauls
    inner join {{ ref('haul_catches') }} as catches
        on hauls.survey_id = catches.survey_id and hauls.haul_id = catches.haul_id
    group by all
)

select
    densities.survey_id,
    densities.species,
    sum(densities.restored_hauls) as restored_hauls,
    sum(densities.density_kg_per_nm2 * strata.area_nm2 / 1000) as biomass_t
from densities
inner join {{ ref('strata_in_force') }} as strata
    on densities.coast = strata.coast and densities.stratum = strata.stratum
group by all
