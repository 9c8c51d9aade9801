with statistics as (
    {{ statistics_of_runs(['candidate', 'trial', 'operating_model', 'species']) }}
)

select
    *,
    {{ trials_standing() }} as standing,
    {{ is_demo() }} as is_demo
from statistics
order by candidate, trial, statistic, species, operating_model
