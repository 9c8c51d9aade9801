-- The metres by which each scenario moves the boundary, by coast and year of the logbooks. After the split's table, a
-- year with no survey takes a value between those of its neighbours. `per_metre` is no scenario: it shows how fast
-- the index changes, for the TAC's interval.

with years as (
    select
        curves.coast,
        curves.year,
        curves.year > max(tabled.year) as is_after_table
    from {{ ref('split_curves') }} as curves
    inner join {{ ref('split_years_in_force') }} as tabled on curves.coast = tabled.coast
    group by curves.coast, curves.year
),

surveyed as (
    select * from {{ ref('split_check') }}
    where from_table_m is not null
),

from_surveys as (
    select
        years.coast,
        years.year,
        coalesce(
            earlier.from_table_m + (later.from_table_m - earlier.from_table_m)
            * (years.year - earlier.year) / (later.year - earlier.year),
            earlier.from_table_m
        ) as shift_m,
        greatest(earlier.se_m, if(earlier.year = years.year, null, later.se_m)) as se_m
    from years
    asof inner join surveyed as earlier on years.coast = earlier.coast and years.year >= earlier.year
    asof left join surveyed as later on years.coast = later.coast and years.year < later.year
    where
        years.is_after_table
        and years.coast in (
            select newer.coast from surveyed as newer
            where not newer.is_tabled
        )
),

scenarios as (
    select * from {{ ref('scenario_splits') }}
    semi join {{ ref('all_scenarios') }} using (scenario)
)

select  -- noqa: AM07
    scenarios.scenario,
    years.coast,
    years.year,
    scenarios.shift_m
from scenarios
inner join years on years.year > (select max(every.year) from years as every) - scenarios.last_years
union all by name
select
    scenarios.scenario,
    from_surveys.*
from scenarios
inner join from_surveys on scenarios.shift_m is null
union all by name
select
    'per_metre' as scenario,
    coast,
    year,
    1 as shift_m
from years
where is_after_table
