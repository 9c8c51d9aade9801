-- A trial runs on the set that it names. If there is no such set, it runs on the one model of that name.
-- A model takes part only if its fits to both species converged.

with models as (
    select
        operating_model,
        model_set,
        split,
        min(position) as position,
        min(weight) as weight,
        list([mortality, steepness] order by species, age) as biology
    from {{ ref('stock_at_age') }}
    group by operating_model, model_set, split
),

fits as (
    select
        operating_model,
        bool_and(converged) as converged
    from {{ ref('assessment_fits') }}
    group by operating_model
),

members as (
    select
        trials.trial,
        trials.model_set,
        models.* exclude (model_set) replace (if(models.model_set = trials.model_set, models.weight, 1) as weight),
        fits.converged
    from {{ ref('trials_in_force') }} as trials
    inner join models
        on trials.model_set = if(
            trials.model_set in (select known.model_set from models as known), models.model_set, models.operating_model
        )
    inner join fits on models.operating_model = fits.operating_model
)

select
    members.* exclude (biology),
    coalesce(
        if(members.converged, members.weight, 0)
        / nullif(sum(members.weight) filter (where members.converged) over (partition by members.trial), 0),
        0
    ) as share,
    (
        select arg_min(reference.operating_model, reference.position)
        from members as reference
        where
            reference.trial = 'reference_set' and reference.split = members.split
            and reference.biology = members.biology
    ) as same_biology_as
from members
order by members.trial, members.position
