select
    coast,
    stratum,
    area_nm2,
    above_m,
    up_to_m
from {{ source('inputs', 'survey_strata') }}
where not is_rejected
