-- The interval is lognormal, with the estimate as its median and the estimate's CV.

with estimates as (
    select
        *,
        se_t / nullif(biomass_t, 0) as cv
    from {{ ref('survey_totals') }}
)

select
    estimates.*,
    estimates.biomass_t * exp(-rules.interval_z * sqrt(ln(1 + estimates.cv * estimates.cv))) as lower_t,
    estimates.biomass_t * exp(rules.interval_z * sqrt(ln(1 + estimates.cv * estimates.cv))) as upper_t,
    estimates.biomass_t / sqrt(1 + estimates.cv * estimates.cv) as median_t,
    exists(
        select 1 from {{ ref('excluded_values') }} as excluded
        where excluded.survey_id = estimates.survey_id and excluded.species = estimates.species
    ) as is_excluded
from estimates
cross join {{ ref('survey_rules') }} as rules
order by estimates.species, estimates.coast, estimates.season, estimates.year
