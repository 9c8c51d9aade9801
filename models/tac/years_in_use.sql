-- The years of each series that this TAC rests on: its windows and its reference years. Empty if no TAC is asked for.

with rules as (
    select
        tac_year,
        uses_level,
        unnest(series, recursive := true)
    from {{ ref('procedure_in_force') }}
    where is_tac_wanted
)

select
    rules.source,
    rules.species,
    rules.coast,
    rules.season,
    rules.series,
    cast(years.year as integer) as year,
    rules.tac_year - rules.lag_years - years.year between 0 and greatest(rules.slope_years, rules.level_years) - 1
        as is_recent
from rules
cross join range(1950, 2101) as years (year)
where
    is_recent
    or (rules.uses_level and years.year between rules.first_reference_year and rules.last_reference_year)
