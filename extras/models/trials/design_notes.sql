-- What makes a trial, a comparison or an alarm less than it seems.

with members as (
    select * from {{ ref('trial_models') }}
),

-- Each biology's share of a trial's runs, less its share of the reference set's.
share_differences as (
    select
        trials.trial,
        sum(if(members.trial = trials.trial, members.share, -members.share)) as difference
    from {{ ref('trials_in_force') }} as trials
    inner join members on members.trial in (trials.trial, 'reference_set')
    where
        trials.trial != 'reference_set' and trials.trial in (
            select tried.trial from members as tried
            where tried.share > 0
        )
    group by trials.trial, members.same_biology_as
),

depletions as (
    select
        stocks.species,
        count(distinct row(stocks.depletion, stocks.depletion_year)) as priors
    from {{ ref('stock_at_age') }} as stocks
    semi join members
        on stocks.operating_model = members.operating_model and members.trial = 'reference_set' and members.share > 0
    group by stocks.species
),

false_alarms as (
    select avg(joint_rate) as rate from {{ ref('alarm_power') }}
    where trial = 'reference_set'
)

select
    'left_out_trial' as kind,
    trial,
    format('The trial {} is left out, because no fitted operating model belongs to {}.', trial, model_set) as message
from {{ ref('trials_in_force') }}
anti join {{ ref('trial_statistics') }} using (trial)
where exists (select 1 from {{ ref('trial_statistics') }})
union all by name
select distinct
    'unlike_reference_set' as kind,
    trial,
    format(
        'The trial {} does not have the same mix of biology and catch histories as the reference set. '
        || 'Do not compare their pooled figures. Compare single models, in trial_statistics_by_model.', trial
    ) as message
from share_differences
where abs(difference) > 1e-9
union all by name
select distinct
    'model_in_no_trial' as kind,
    operating_model,
    format(
        'The operating model {} is in no trial, because no trial names its set, {}.', operating_model, model_set
    ) as message
from {{ ref('stock_at_age') }}
anti join members using (operating_model)
where exists (select 1 from {{ ref('trial_models') }})
union all by name
select distinct
    'mixed_reference_set' as kind,
    'The reference set mixes models that assume different depletions, and operating_models has no model_set. '
    || 'Appendix D takes its bounds from one level of depletion. Use model_set to put the others in their own sets.'
        as message
from depletions
where priors > 1 and (select count(given.model_set) from {{ ref('stg_operating_models') }} as given) = 0
union all by name
select
    'joint_rate_off' as kind,
    format(
        'The joint indicator fires in {:.1f}% of normal years, and should fire in {:g}%. Raise trial_runs.',
        100 * false_alarms.rate, 100 * settings.joint_false_alarm_rate
    ) as message
from false_alarms
cross join {{ ref('trial_settings') }} as settings
where abs(false_alarms.rate - settings.joint_false_alarm_rate) > settings.false_alarm_margin
