-- The real published series, in the form of tac_observations. They never meet the user's or simulated data.

with surveys as (
    {{ calibrated(ref('published_surveys'), ref('gear_factors')) }}
)

select
    cases.case_name,
    'cpue' as source,
    cpue.species,
    cpue.coast,
    cast(null as varchar) as season,
    cpue.year,
    cpue.cpue_kg_per_min as value,
    cast(null as varchar) as missing_reason
from {{ ref('replay_cases') }} as cases
inner join {{ ref('published_cpue') }} as cpue on cases.cpue_paper = cpue.paper
union all
select
    cases.case_name,
    'survey' as source,
    surveys.species,
    surveys.coast,
    surveys.season,
    surveys.year,
    surveys.calibrated_biomass_t as value,
    if(surveys.gear_factor is null, 'gear ' || surveys.gear || ' has no calibration factor', null) as missing_reason
from {{ ref('replay_cases') }} as cases
inner join surveys on cases.survey_paper = surveys.paper
