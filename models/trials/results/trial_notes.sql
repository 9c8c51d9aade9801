with notes as (
    select
        'failed_fit' as kind,
        operating_model,
        species,
        format(
            'The fit of {} in {} failed: {}. That model is left out of the trials.', species, operating_model, failure
        )
            as message
    from {{ ref('assessment_fits') }}
    where not converged
    union all by name
    select
        'at_bound' as kind,
        operating_model,
        species,
        format('The fit of {} in {} has {} at its bound.', species, operating_model, array_to_string(at_bound, ', '))
            as message
    from {{ ref('assessment_fits') }}
    where converged and len(at_bound) > 0
    union all by name
    select
        'large_residual' as kind,
        residuals.species,
        residuals.series,
        residuals.year,
        format(
            'The {} {} of {} is {:.3g} times what the model expects. Is it right?',
            residuals.species,
            residuals.series,
            residuals.year,
            exp(arg_max(residuals.residual, abs(residuals.standardised)))
        ) as message
    from {{ ref('assessment_residuals') }} as residuals
    inner join {{ ref('trial_settings') }} as settings on abs(residuals.standardised) > settings.max_residual
    group by residuals.species, residuals.series, residuals.year
    union all by name
    select
        'unusable_index' as kind,
        species,
        year,
        concat_ws('_', coast, season, source) as series,
        format('The {} {} {} of {} is {:g}, and is not fitted.', species, coast, source, year, value) as message
    from {{ ref('tac_observations') }}
    where value <= 0 and species in ('paradoxus', 'capensis') and exists (select 1 from {{ ref('assessment_fits') }})
    union all by name
    select distinct
        'assumed_rho' as kind,
        species,
        series,
        format('The {} {} is too short or gappy to give an autocorrelation, so {:g} is assumed.', species, series, rho)
            as message
    from {{ ref('assessment_indices') }}
    where is_rho_assumed
    union all by name
    select distinct
        'assumed_catch' as kind,
        year,
        format('The catch of {} is not given, so it is taken to be its TAC, in the shares of the year before.', year)
            as message
    from {{ ref('trial_catches') }}
    where is_assumed
    union all by name
    -- Histories that start in one year share a note.
    select distinct  -- noqa: AM01
        'late_start' as kind,
        min(catches.year) as year,
        format(
            'The catches start in {}, already large. The model takes the stock to be unfished then.', min(catches.year)
        )
            as message
    from {{ ref('trial_catches') }} as catches
    cross join {{ ref('trial_settings') }} as settings
    group by catches.split, settings.max_first_catch
    having arg_min(catches.total_t, catches.year) > settings.max_first_catch * max(catches.total_t)
    union all by name
    select
        'left_out_candidate' as kind,
        candidate,
        candidate || ' is left out. ' || failure as message
    from {{ ref('trial_candidates') }}
    where failure is not null
    union all by name
    select
        'same_indices' as kind,
        candidate,
        candidate || ' has other logbook rules or tables than the procedure in force. Only its control rule is tried.'
            as message
    from {{ ref('trial_candidates') }}
    where changes_indices
    union all by name
    select
        'left_out_trial' as kind,
        trial,
        format('The trial {} is left out: there is no fitted operating model {}.', trial, operating_model) as message
    from {{ ref('stg_robustness_trials') }}
    anti join {{ ref('trial_statistics') }} using (trial)
    where operating_model is not null and exists (select 1 from {{ ref('trial_statistics') }})
    union all by name
    select
        'years_without_tac' as kind,
        candidate,
        trial,
        format('In the trial {}, {} gives no TAC in some years. The last one is then kept.', trial, candidate)
            as message
    from {{ ref('trial_statistics') }}
    where statistic = 'years_without_tac' and upper > 0
)

select
    *,
    {{ is_demo() }} as is_demo
from notes
order by kind, message
