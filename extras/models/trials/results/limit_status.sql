-- Appendix D of Rademeyer et al. (2010), section 1.2: paradoxus's spawning biomass of 2007 is a limit reference point.
-- Each run is one draw from the fits, so the share of the runs that start below it is the chance of a breach.

with runs as (
    select
        model_set,
        species,
        spawning_t / limit_t as b_over_limit,
        cast(b_over_limit < 1 as double) as is_below,
        avg(is_below) over (partition by model_set, operating_model) as model_chance
    from {{ ref('trial_futures') }}
    where species = 'paradoxus' and not sets_threshold
),

model_sets as (
    select
        model_set,
        species,
        {{ over_the_runs('b_over_limit') }},
        avg(is_below) as chance_below_limit,
        min(model_chance) as lowest_model_chance,
        max(model_chance) as highest_model_chance
    from runs
    group by all
)

select
    model_sets.*,
    model_sets.model_set = trials.model_set as is_reference_set,
    settings.tac_year as year,
    settings.limit_year,
    case
        when model_sets.chance_below_limit >= settings.breach_chance then 'breached'
        when model_sets.highest_model_chance >= settings.breach_chance then 'breached in some models'
        else 'not breached'
    end as status
from model_sets
cross join {{ ref('trial_settings') }} as settings
inner join {{ ref('trials_in_force') }} as trials on trials.trial = 'reference_set'
order by is_reference_set desc, model_sets.model_set asc
