with statistics as (
    {{ statistics_of_runs(['candidate', 'trial', 'operating_model', 'species']) }}
)

select
    *,
    {{ trials_standing() }} as standing
from statistics
order by candidate, trial, statistic, species, operating_model
