-- Every abundance estimate that the control rule may use. A survey that is incomplete, or whose gear has no
-- calibration factor, has a null value and a reason: it is missing as far as the TAC goes.

select
    'cpue' as source,
    species,
    coast,
    cast(null as varchar) as season,
    year,
    cpue_kg_per_min as value,
    -- A fitted index has joint errors, which cpue_fit gives. A supplied one can have a CV for each year.
    if(origin = 'cpue_indices', sqrt(exp(log_se * log_se) - 1), null) as cv,
    empty_reason as missing_reason
from {{ ref('cpue_index') }}
union all
select
    'survey' as source,
    species,
    coast,
    season,
    year,
    case when is_complete then calibrated_biomass_t end as value,
    cv,
    case
        when not is_complete then 'survey ' || survey_id || ' is incomplete'
        when gear_factor is null then 'gear ' || gear || ' has no calibration factor'
    end as missing_reason
from {{ ref('survey_index') }}
