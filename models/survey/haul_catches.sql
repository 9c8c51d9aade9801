{{ config(materialized='view') }}

-- The catch of every species in every haul, valid or not. A haul with no row for a species caught none. A blank mass is
-- unknown, never zero.

with catches as (
    select * from {{ ref('stg_survey_catches') }}
),

species as (
    select distinct species from catches
    where not is_rejected
)

select
    hauls.survey_id,
    hauls.haul_id,
    hauls.stratum,
    coalesce('station ' || hauls.station_id, 'haul ' || hauls.haul_id) as station,
    species.species,
    hauls.swept_area_nm2,
    hauls.is_valid,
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
group by all
