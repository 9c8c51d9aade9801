-- The trend of each area over the last six years of logbooks, in percent a year. The standardised slope is that of the
-- area's part of the index. The nominal slope is that of its catch over its effort.
-- depends_on: {{ ref('cpue_strata') }} {{ ref('vessel_days') }}

with standardised as (
    select
        species,
        area,
        year,
        sum(weight * cpue_kg_per_min) as cpue,
        is_demo
    from cpue_strata
    where year > (select max(strata.year) from cpue_strata as strata) - 6
    group by all
),

nominal as (
    select
        area,
        year,
        sum(paradoxus_kg) / sum(effort_min) as paradoxus,
        sum(capensis_kg) / sum(effort_min) as capensis
    from vessel_days
    where is_used
    group by all
)

select
    standardised.species,
    standardised.area,
    min(standardised.year) as first_year,
    max(standardised.year) as last_year,
    count(*) as years,
    100 * regr_slope(ln(standardised.cpue), standardised.year) as standardised_slope_pct,
    100 * regr_slope(
        ln(nullif(if(standardised.species = 'paradoxus', nominal.paradoxus, nominal.capensis), 0)), standardised.year
    ) as nominal_slope_pct,
    standardised.is_demo
from standardised
left join nominal on standardised.area = nominal.area and standardised.year = nominal.year
where standardised.cpue > 0
group by all
order by standardised.species desc, standardised.area asc
