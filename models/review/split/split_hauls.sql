-- Capensis's share of the hake in each valid haul, by mass. The two gears catch the species differently, so the masses
-- are calibrated. If every category of a coast is a size, each size of a haul has a row.

{% set sizes = 's|m|l|x+[sl]|(very |extra )?(small|med(ium)?|large|big)|klein|groot|juv(enile)?s?|adults?' %}
{% set lengths = '[<>≤≥]=? ?[0-9]+ ?(cm|mm)?|[0-9]+ ?(cm|mm|[+]|(-|–|to) ?[0-9]+ ?(cm|mm)?)' %}

with surveys as (
    select * from {{ ref('survey_index') }}
    where origin = 'hauls' and species in ('paradoxus', 'capensis')
    qualify count(*) filter (where gear_factor is not null and not is_excluded) over (partition by survey_id) = 2
),

catches as (
    select
        hauls.coast,
        hauls.year,
        hauls.survey_id || ' ' || hauls.haul_id as haul,
        hauls.survey_id || ' ' || coalesce('station ' || hauls.station_id, hauls.haul_id) as station,
        hauls.depth_m,
        catches.species,
        catches.catch_kg * surveys.gear_factor as catch_kg,
        lower(catches.category) as category
    from {{ ref('haul_screens') }} as hauls
    inner join {{ ref('stg_survey_catches') }} as catches using (survey_id, haul_id)
    inner join surveys using (survey_id, species)
    where hauls.is_valid and hauls.depth_m is not null and hauls.coast in ('west', 'south')
    -- A haul with an unknown catch has no share.
    qualify bool_and(catches.catch_kg is not null) over (partition by haul) and catches.catch_kg > 0
),

sized as (
    select
        *,
        bool_and(coalesce(regexp_full_match(category, '{{ sizes }}'), false) or coalesce(
            regexp_full_match(category, '{{ lengths }}'), false
        )) over (partition by coast) as is_by_size
    from catches
)

select
    coast,
    year,
    haul,
    station,
    depth_m,
    if(is_by_size, category, 'all') as size,
    sum(if(species = 'capensis', catch_kg, 0)) / sum(catch_kg) as share
from sized
group by all
