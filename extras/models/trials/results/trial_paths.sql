{% set quantities = [
    'catch_t', 'spawning_biomass_t', 'b_over_bmsy', 'b_over_limit', 'harvest_over_msy',
    'west_cpue', 'south_cpue', 'combined_cpue', 'west_survey', 'south_survey', 'tac_t',
] %}

with ranges as (
    select
        runs.candidate,
        runs.trial,
        runs.species,
        runs.year,
    {% for name in quantities %}
        quantile_cont(runs.{{ name }}, [0.5, 0.025, 0.975, 0.25, 0.75]) as {{ name }}{{ ',' if not loop.last }}
    {% endfor %}
    from {{ ref('trial_runs') }} as runs
    inner join {{ ref('trial_settings') }} as settings on runs.year >= settings.tac_year
    group by all
)

select
    candidate,
    trial,
    quantity,
    if(quantity = 'tac_t', 'both', ranges.species) as species,
    year,
    quantiles[1] as median,
    quantiles[2] as lower,
    quantiles[3] as upper,
    quantiles[4] as lower_quartile,
    quantiles[5] as upper_quartile,
    {{ trials_standing() }} as standing
from ranges unpivot (quantiles for quantity in ({{ quantities | join(', ') }})) as ranges
where quantity != 'tac_t' or ranges.species = 'paradoxus'
order by all
