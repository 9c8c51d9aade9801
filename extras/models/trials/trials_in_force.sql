select
    * exclude (operating_model) replace (
        coalesce(recruitment_rho, 0) as recruitment_rho,
        coalesce(survey_change_pct, 0) as survey_change_pct
    ),
    coalesce(operating_model, 'reference_set') as model_set
from {{ ref('stg_robustness_trials') }}
