-- Every abundance estimate that the control rule may use. A survey that is incomplete, or whose gear has no
-- calibration factor, has a null value and a reason: it is missing as far as the TAC goes. So has an excluded value.

select
    'cpue' as source,
    species,
    coast,
    cast(null as varchar) as season,
    year,
    case when not is_excluded then cpue_kg_per_min end as value,
    -- A fitted index has joint errors, which cpue_fit gives. A supplied one can have a CV for each year.
    if(origin = 'cpue_indices', sqrt(exp(log_se * log_se) - 1), null) as cv,
    if(is_excluded, 'it is excluded', empty_reason) as missing_reason,
    is_excluded,
    cast(null as varchar) as survey_id
from {{ ref('cpue_index') }}
union all
select
    'survey' as source,
    species,
    coast,
    season,
    year,
    case when is_complete and not is_excluded then calibrated_biomass_t end as value,
    cv,
    case
        when is_excluded then 'survey ' || survey_id || ' is excluded'
        when not is_complete then 'survey ' || survey_id || ' is incomplete'
        when gear_factor is null then 'gear ' || gear || ' has no calibration factor'
    end as missing_reason,
    is_excluded,
    survey_id
from {{ ref('survey_index') }}
