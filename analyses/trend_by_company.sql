-- The trend of each company over the last six years of logbooks, in percent a year. The nominal slope is that of its
-- catch over its effort. The slope of its residuals shows how far it departs from the trend of the whole fleet.
-- depends_on: {{ ref('vessel_days') }}

with years as (
    select
        company_code,
        year,
        count(*) as days,
        unnest(['paradoxus', 'capensis']) as species,
        unnest([sum(paradoxus_kg), sum(capensis_kg)]) / sum(effort_min) as cpue,
        unnest([avg(paradoxus_residual), avg(capensis_residual)]) as residual,
        is_demo
    from vessel_days
    where
        is_used and year > (
            select max(used.year) from vessel_days as used
            where used.is_used
        ) - 6
    group by company_code, year, is_demo
)

select
    species,
    company_code,
    min(year) as first_year,
    max(year) as last_year,
    sum(days) as days,
    if(count(*) > 1, 100 * regr_slope(ln(nullif(cpue, 0)), year), null) as nominal_slope_pct,
    if(count(*) > 1, 100 * regr_slope(residual, year), null) as residual_slope_pct,
    is_demo
from years
group by all
order by species desc, company_code asc
