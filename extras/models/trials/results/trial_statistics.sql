-- The models of a set already have runs in proportion to their weights, so every run counts once.

with pooled as (
    {{ statistics_of_runs(['candidate', 'trial', 'species']) }}
),

across_models as (
    select
        candidate,
        trial,
        statistic,
        species,
        min(median) as lowest_model_median,
        max(median) as highest_model_median
    from {{ ref('trial_statistics_by_model') }}
    group by all
)

select
    *,
    {{ trials_standing() }} as standing
from pooled
inner join across_models using (candidate, trial, statistic, species)
order by candidate, trial, statistic, species
