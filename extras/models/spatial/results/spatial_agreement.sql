-- The two indices differ in level by design, so each is divided by its mean over the years that both have.

with relative as (
    select
        source,
        species,
        coast,
        year,
        ln(value / avg(value) over series) - ln(official_value / avg(official_value) over series) as difference
    from {{ ref('spatial_index') }}
    where value > 0 and official_value > 0 and coast != 'combined'
    window series as (partition by source, species, coast)
),

compared as (
    select
        source,
        species,
        coast,
        count(*) as years,
        100 * sqrt(avg(difference ^ 2)) as difference_pct,
        100 * regr_slope(difference, year) as drift_pct
    from relative
    group by all
    having count(*) > 1
)

select
    compared.*,
    compared.difference_pct <= rules.agreement_pct as agrees
from compared
cross join {{ ref('spatial_rules') }} as rules
order by compared.source asc, compared.species desc, compared.coast desc
