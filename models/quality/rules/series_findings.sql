-- Each index against its own other years, and against the size that such an index has.

with series as (
    select
        *,
        true as is_checked
    from {{ ref('hake_series') }}
),

stepped as (
    {{ series_steps('series') }}
)

select * from stepped
union all by name
select
    checks.check_name,
    concat_ws(' ', series.species, series.coast, series.season, series.table_name) as subject,
    series.table_name,
    series.feeds,
    series.species,
    series.coast,
    series.season,
    median(series.value) as observed,
    checks.lower as lower_limit,
    checks.upper as upper_limit
from series
inner join {{ ref('quality_checks') }} as checks
    on checks.suite = series.feeds || '_index' and series.column_name = checks.column_name
group by all
having observed not between checks.lower and checks.upper
union all by name
select
    'coasts_add_up' as check_name,
    'cpue' as feeds,
    whole.species,
    whole.year,
    whole.species || ' CPUE' as subject,
    whole.source_file,
    whole.source_line,
    (west.value + south.value) / whole.value as observed,
    format('west and south add up to {:.4g}, but combined is {:.4g}.', west.value + south.value, whole.value)
        as description
from series as whole
inner join series as west using (feeds, species, year)
inner join series as south using (feeds, species, year)
cross join {{ limits_of('coasts_add_up') }} as limits
where
    whole.coast = 'combined' and west.coast = 'west' and south.coast = 'south' and whole.value > 0
    and observed not between limits.lower and limits.upper
union all by name
select
    limits.check_name,
    'survey' as feeds,
    supplied.* exclude (gear, biomass_t, se_t),
    supplied.se_t / supplied.biomass_t as observed,
    limits.lower as lower_limit,
    limits.upper as upper_limit
from {{ ref('stg_survey_indices') }} as supplied
cross join {{ limits_of('survey_cv') }} as limits
where supplied.se_t > 0 and supplied.biomass_t > 0 and observed not between limits.lower and limits.upper
