-- Everything that the control rule takes from its procedure, in one row.

select
    procedures.*,
    settings.schedule_year,
    settings.tac_year,
    settings.is_tac_wanted,
    (
        select list(rules) from {{ ref('series_weights') }} as rules
        where rules.procedure = procedures.procedure
    ) as series,
    (
        select list(tuning) from {{ ref('tuning_parameters') }} as tuning
        where tuning.procedure = procedures.procedure
    ) as parameters
from {{ ref('procedures') }} as procedures
inner join {{ ref('run_settings') }} as settings on procedures.procedure = settings.procedure
