with fits as (
    select
        fits.study,
        fits.variant,
        100 * fits.r_squared as r_squared_pct,
        fits.slope_pct,
        cast(fits.parameters as double) as parameters,
        cast(fits.observations as double) as observations,
        fits.skewness,
        fits.tested_cv_pct,
        fits.significant_pct,
        weights.a,
        weights.b
    from {{ ref('study_fits') }} as fits
    left join {{ ref('reweighting_iterations') }} as weights
        on fits.study = weights.study and fits.variant = 'effort_weighted' and fits.iterations = weights.iteration
),

own as (
    select * from fits unpivot (value for quantity in (columns(* exclude (study, variant))))
)

select
    printed.*,
    own.value as computed_value,
    not settings.is_demo as is_comparable
from {{ ref('thesis_results') }} as printed
cross join {{ ref('run_settings') }} as settings
left join own
    on printed.study = own.study and printed.variant = own.variant and printed.quantity = own.quantity
order by all
