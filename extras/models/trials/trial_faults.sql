-- What must be put right before a stock can be fitted. Without annual_catches there is no fit, and so no fault.

with catches as (
    select
        *,
        if(count(distinct split) over () > 1, ' (split ' || split || ')', '') as history,
        format('{}, line {}: ', source_file, source_line) as place,
        lag(catch_t) over (partition by split, species order by year) as earlier_t
    from {{ ref('trial_catches') }}
),

rules as (
    select
        *,
        (select min(catches.year) from catches) as first_year
    from {{ ref('trial_settings') }}
    where exists (select 1 from {{ ref('stg_annual_catches') }})
),

models as (
    select * from {{ ref('stg_operating_models') }}
    where exists (select 1 from rules)
),

needed as (
    select
        depletion_year as year,
        'a depletion_year of operating_models' as reason
    from models
    where depletion is not null
    union all
    select
        limit_year as year,
        'the year of the limit reference point' as reason
    from rules
    union all
    select
        min(year) as year,
        'the first year of the indices' as reason
    from {{ ref('trial_indices') }}
),

named as (
    select operating_model from models
    union distinct
    select 'base' as operating_model
),

kinds as (
    select unnest(['paradoxus', 'capensis']) as species from rules
)

select 'catch_history has no tac_t for the year before the first TAC. The trials start from it.' as problem
from rules
where
    not exists (
        select 1 from {{ ref('stg_catch_history') }} as history
        where history.year = rules.tac_year - 1 and history.tac_t > 0
    )
union all
select
    format(
        'annual_catches has no {} catch{} for {}. Give every year from {}, with 0 for no catch.',
        catches.species, catches.history, string_agg(catches.year, ', ' order by catches.year), rules.first_year
    ) as problem
from catches
cross join rules
where catches.catch_t is null
group by catches.species, catches.history, rules.first_year
union all
select
    format(
        'The largest {} catch in annual_catches is {:.6g}. Is catch_t in tonnes?', catches.species, max(catches.catch_t)
    ) as problem
from catches
cross join rules
where not catches.is_assumed
group by catches.species, rules.least_peak_catch_t, rules.most_peak_catch_t
having max(catches.catch_t) not between rules.least_peak_catch_t and rules.most_peak_catch_t
union all
select distinct
    format(
        '{}the {} catch goes from {:.6g} to {:.6g} in {}. Are both in tonnes?',
        catches.place, catches.species, catches.earlier_t, catches.catch_t, catches.year
    ) as problem
from catches
cross join rules
where
    least(catches.catch_t, catches.earlier_t) > 0
    and greatest(catches.catch_t, catches.earlier_t) > rules.least_peak_catch_t
    and abs(ln(nullif(catches.catch_t, 0) / nullif(catches.earlier_t, 0))) > ln(rules.max_catch_step)
union all
select distinct
    format(
        '{}the catch of {} is {:.6g}, but catch_history has {:.6g}. Are both in tonnes?',
        catches.place, catches.year, if(catches.recorded_t is null, catches.total_t, catches.catch_t),
        coalesce(catches.recorded_t, catches.tac_t)
    ) as problem
from catches
cross join rules
where
    abs(
        ln(
            nullif(
                coalesce(catches.catch_t / nullif(catches.recorded_t, 0), catches.total_t / nullif(catches.tac_t, 0)), 0
            )
        )
    )
    > ln(rules.max_catch_over_tac)
union all
select
    format(
        'The catches, {} to {}, must cover {}, which is {}.', rules.first_year, rules.tac_year - 1, needed.year,
        min(needed.reason)
    ) as problem
from needed
cross join rules
where needed.year not between rules.first_year and rules.tac_year
group by rules.first_year, rules.tac_year, needed.year
union all
select 'annual_catches has no year before the first TAC.' as problem
from rules
where first_year is null and tac_year is not null
union all
select 'There is no index of ' || kinds.species || ' with enough years to fit.' as problem
from kinds
anti join {{ ref('trial_indices') }} as indices on kinds.species = indices.species and indices.is_fitted
union all
select format('The {} {} has two usable estimates for {}.', species, series, year) as problem
from {{ ref('trial_indices') }}
where exists (select 1 from rules)
group by species, series, year
having count(*) > 1
union all
select 'stock_biology has no row for ' || species || '.' as problem
from kinds
anti join {{ ref('stg_stock_biology') }} using (species)
union all
select
    format(
        'In stock_biology, {} of {} is {:g}, but its max_age is {}. The model has no fish that old.',
        column_name, species, age, max_age
    ) as problem
from (select * replace (cast(mature_age as double) as mature_age) from {{ ref('stg_stock_biology') }})
unpivot (age for column_name in (mature_age, selected_age, surveyed_age))
where age > max_age
union all
select format('operating_models has no row for {} in {}.', kinds.species, named.operating_model) as problem
from kinds
cross join named
anti join models on kinds.species = models.species and named.operating_model = models.operating_model
union all
select distinct
    format('In operating_models, {} must have both depletion and depletion_year, or neither.', operating_model)
        as problem
from models
where (depletion is null) != (depletion_year is null)
union all
select
    format(
        'In operating_models, both rows of {} must have the same has_every_split, model_set and weight.',
        operating_model
    ) as problem
from models
group by operating_model
having count(distinct row(has_every_split, coalesce(model_set, 'reference_set'), coalesce(weight, 1))) > 1
union all
select
    format(
        'The trial reference_set runs on {}, but operating_models has no such set or model with a weight above 0.',
        trials.model_set
    ) as problem
from {{ ref('trials_in_force') }} as trials
cross join rules
anti join models
    on
        trials.model_set in (coalesce(models.model_set, 'reference_set'), models.operating_model)
        and coalesce(models.weight, 1) > 0
where
    trials.trial = 'reference_set'
    and trials.model_set not in (select stocks.operating_model from {{ ref('stock_at_age') }} as stocks)
union all
select 'robustness_trials must have a trial called reference_set.' as problem
from rules
where 'reference_set' not in (select trials.trial from {{ ref('stg_robustness_trials') }} as trials)
