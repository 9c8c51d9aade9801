-- The real published series, in the form of tac_observations. They never meet the user's or simulated data.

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
    surveys.biomass_t * factors.factor as value,
    case when factors.factor is null then 'gear ' || surveys.gear || ' has no calibration factor' end as missing_reason
from {{ ref('replay_cases') }} as cases
inner join {{ ref('published_surveys') }} as surveys on cases.survey_paper = surveys.paper
left join {{ ref('gear_factors') }} as factors on surveys.gear = factors.gear and surveys.species = factors.species
