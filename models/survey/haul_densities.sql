-- Density of every species in every valid haul (Rademeyer et al. 2010, Appendix C, step 2). A haul with no
-- row for a species caught none. A blank mass is unknown, never zero, and leaves the density null.

with catches as (
    select * from {{ ref('stg_survey_catches') }}
),

species as (
    select distinct species from catches
    where not is_rejected
),

totals as (
    select
        hauls.survey_id,
        hauls.haul_id,
        hauls.stratum,
        species.species,
        hauls.swept_area_nm2,
        case
            when count(catches.haul_id) = 0 then 0
            when count(catches.catch_kg) = count(catches.haul_id) then sum(catches.catch_kg)
        end as catch_kg
    from {{ ref('haul_screens') }} as hauls
    cross join species
    -- A rejected row whose species is unreadable could be any species.
    left join catches
        on
            hauls.survey_id = catches.survey_id and hauls.haul_id = catches.haul_id
            and (species.species = catches.species or catches.species is null)
    where hauls.is_valid
    group by all
)

select
    *,
    catch_kg / swept_area_nm2 as density_kg_per_nm2
from totals
