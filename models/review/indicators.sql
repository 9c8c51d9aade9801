-- The quantities that Appendices D and E of Rademeyer et al. (2010) watch, for every year that has them.

with series as (
    select distinct
        observed.species,
        observed.year,
        observed.source,
        observed.coast,
        observed.coast || '_' || observed.source as check_name,
        observed.value
    from {{ ref('tac_observations') }} as observed
    inner join {{ ref('series_weights') }} as used
        on
            observed.species = used.species and observed.source = used.source
            and observed.coast = used.coast and observed.season is not distinct from used.season
    where observed.coast != 'combined' and observed.value is not null
    union all by name
    select
        species,
        year,
        'recruitment' as source,
        'recruitment' as check_name,
        recruitment as value
    from {{ ref('stg_recruitment') }}
),

reference_years as (
    select reference_year from {{ ref('review_rules') }}
    union distinct
    select reference_year from {{ ref('stg_indicator_bounds') }}
    where reference_year is not null
),

-- CPUE and recruitment are relative to a reference year, because each refit rescales their whole series.
-- They have a row for each reference year that some bounds use.
levels as (
    select  -- noqa: AM07
        series.check_name,
        series.species,
        series.year,
        series.value / nullif(reference.value, 0) as observed,
        reference_years.reference_year
    from series
    cross join reference_years
    left join series as reference
        on
            series.check_name = reference.check_name and series.species = reference.species
            and reference_years.reference_year = reference.year
    where series.source != 'survey'
    union all by name
    select
        check_name,
        species,
        year,
        value as observed
    from series
    where source = 'survey'
),

changes as (
    select
        series.* exclude (value),
        100 * (series.value / nullif(year_before.value, 0) - 1) as change_pct
    from series
    inner join series as year_before
        on series.check_name = year_before.check_name and series.species = year_before.species
    where year_before.year = series.year - 1
),

-- D: a survey's change from the year before, less the mean of the two coasts' CPUE changes.
discrepancies as (
    select
        surveys.coast || '_discrepancy' as check_name,
        surveys.species,
        surveys.year,
        surveys.change_pct - (west.change_pct + south.change_pct) / 2 as observed
    from changes as surveys
    inner join changes as west on surveys.species = west.species and surveys.year = west.year
    inner join changes as south on surveys.species = south.species and surveys.year = south.year
    where surveys.source = 'survey' and west.check_name = 'west_cpue' and south.check_name = 'south_cpue'
),

gaps as (
    select
        year,
        100 * ((paradoxus_t + capensis_t) / tac_t - 1) as gap_pct
    from {{ ref('stg_catch_history') }}
    -- The catches may be given as shares.
    where gap_pct is not null and round(paradoxus_t + capensis_t, 6) not in (1, 100, 1000)
),

splits as (
    select
        'species_split_of_catch' as check_name,
        year,
        100 * paradoxus_t / (paradoxus_t + capensis_t) as paradoxus_pct
    from {{ ref('stg_catch_history') }}
    where paradoxus_t + capensis_t > 0
    union all
    select
        'species_split_of_logbooks' as check_name,
        year,
        100 * sum(paradoxus_kg) / nullif(sum(hake_kg), 0) as paradoxus_pct
    from {{ ref('vessel_days') }}
    where is_used
    group by year
)

select * from levels
union all by name
select * from discrepancies
union all by name
select
    splits.check_name,
    'paradoxus' as species,
    splits.year,
    splits.paradoxus_pct - avg(earlier.paradoxus_pct) as observed,
    -rules.split_drift_points as lower_bound,
    rules.split_drift_points as upper_bound,
    'This project''s own limit' as bounds_source
from splits
cross join {{ ref('review_rules') }} as rules
left join splits as earlier
    on
        splits.check_name = earlier.check_name
        and splits.year - earlier.year between 1 and rules.split_baseline_years
group by splits.check_name, splits.year, splits.paradoxus_pct, rules.split_drift_points
union all by name
-- Appendix D asks about "a series of" differences, and gives no size. One year cannot move the median of three.
select
    'catch_against_tac' as check_name,
    gaps.year,
    if(count(*) over three_years = 3, median(gaps.gap_pct) over three_years, null) as observed,
    -rules.catch_gap_pct as lower_bound,
    rules.catch_gap_pct as upper_bound,
    'This project''s own limit' as bounds_source
from gaps
cross join {{ ref('review_rules') }} as rules
window three_years as (order by gaps.year range between 2 preceding and current row)
