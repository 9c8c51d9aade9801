-- Each operating model's stock by age. One with every split is repeated for each further history of the catches.

with histories as (
    select distinct
        split,
        split_number
    from {{ ref('trial_catches') }}
),

models as (
    select
        biology.* exclude (position) replace (coalesce(models.steepness, biology.steepness) as steepness),
        models.natural_mortality,
        models.depletion,
        models.depletion_year,
        histories.split,
        coalesce(models.model_set, 'reference_set') as model_set,
        coalesce(models.weight, 1) as weight,
        models.operating_model || if(histories.split_number = 1, '', '_' || histories.split) as operating_model,
        histories.split_number * 1000 + min(models.position) over (partition by models.operating_model) as position
    from {{ ref('stg_operating_models') }} as models
    inner join {{ ref('stg_stock_biology') }} as biology on models.species = biology.species
    inner join histories on models.has_every_split or histories.split_number = 1
),

ages as (
    select
        *,
        cast(unnest(range(max_age + 1)) as integer) as age
    from models
)

select
    operating_model,
    species,
    age,
    position,
    split,
    model_set,
    weight,
    natural_mortality,
    steepness,
    depletion,
    depletion_year,
    coalesce(natural_mortality, case
        when age <= young_to_age then young_mortality
        when age >= old_from_age then old_mortality
        else young_mortality + (old_mortality - young_mortality) * (age - young_to_age) / (old_from_age - young_to_age)
    end) as mortality,
    if(age >= mature_age, weight_a_g * (linf_cm * (1 - exp(-kappa * (age - t0)))) ^ weight_b / 1e6, 0)
        as spawning_weight_t,
    weight_a_g * (linf_cm * (1 - exp(-kappa * (age + catch_weight_lead - t0)))) ^ weight_b / 1e6 as catch_weight_t,
    exp(-selectivity_fall * greatest(age - falls_after_age, 0)) as fall,
    fall / (1 + exp((selected_age - age) / selectivity_width)) as selectivity,
    fall / (1 + exp((surveyed_age - age) / selectivity_width)) as survey_selectivity
from ages
order by position, operating_model, species, age
