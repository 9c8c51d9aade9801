-- What is assumed or doubtful about the fits and their indices.

select
    'failed_fit' as kind,
    operating_model,
    species,
    format(
        'The fit of {} in {} failed: {}. That model is left out of the trials.', species, operating_model, failure
    ) as message
from {{ ref('assessment_fits') }}
where not converged
union all by name
select
    'at_bound' as kind,
    operating_model,
    species,
    format(
        'The fit of {} in {} has {} at its upper bound. In this model the stock can only just supply the catch.',
        species, operating_model, array_to_string(at_bound, ' and ')
    ) as message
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
        residuals.species, residuals.series, residuals.year,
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
    format('The {} {} {} of {} is {:g}, so it is not fitted.', species, coast, source, year, value) as message
from {{ ref('tac_observations') }}
where value <= 0 and species in ('paradoxus', 'capensis') and exists (select 1 from {{ ref('assessment_fits') }})
union all by name
select distinct
    'assumed_rho' as kind,
    species,
    series,
    format(
        'The {} {} has too few successive years to estimate its autocorrelation, so {:g} is assumed.',
        species, series, rho
    ) as message
from {{ ref('assessment_indices') }}
where is_rho_assumed
