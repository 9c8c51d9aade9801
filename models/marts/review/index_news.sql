-- Each series' latest value, against the one before and against its own history. A change is clear if it is larger than
-- the series' earlier changes, and its stated errors, make likely.

with observed as (
    select
        observations.*,
        observations.coast || '_' || observations.source as usual_name
    from {{ ref('tac_observations') }} as observations
    cross join {{ ref('run_settings') }} as settings
    where
        observations.value > 0 and observations.species in ('paradoxus', 'capensis')
        and coalesce(observations.year < settings.tac_year or not settings.is_tac_wanted, true)
),

used as (
    select distinct
        source,
        species,
        coast,
        season,
        series
    from {{ ref('years_in_use') }}
),

-- A species whose indices the TAC does not use still has news, from the usual series.
series as (
    select
        observed.*,
        coalesce(used.series, observed.usual_name) as series
    from observed
    left join used
        on
            observed.source = used.source and observed.species = used.species and observed.coast = used.coast
            and observed.season is not distinct from used.season
    qualify
        used.series is not null or (
            count(used.series) over (partition by observed.species, observed.source) = 0 and if(
                observed.source = 'cpue',
                observed.coast != 'combined' or count(distinct observed.coast) over (partition by observed.source) = 1,
                (observed.coast, observed.season) in (('west', 'summer'), ('south', 'autumn'))
            )
        )
),

steps as (
    select
        *,
        lag(year) over by_year as previous_year,
        ln(value / lag(value) over by_year) as step,
        sqrt(ln(1 + cv ^ 2) + ln(1 + lag(cv) over by_year ^ 2)) as stated_sd
    from series
    window by_year as (partition by species, series order by year)
),

latest as (
    select
        *,
        count(*) over earlier + 1 as years,
        avg(value) over earlier as earlier_mean,
        min(value) over earlier as lowest,
        max(value) over earlier as highest,
        count(step) over earlier as earlier_steps,
        -- For a normal, the mean absolute value is √(2/π) SDs. One large step inflates it less than it would an SD.
        greatest(avg(abs(step)) over earlier * sqrt(pi() / 2) * (1 + 2 / greatest(earlier_steps, 1)), stated_sd) as sd
    from steps
    window earlier as (partition by species, series order by year rows between unbounded preceding and 1 preceding)
    qualify year = max(year) over (partition by species, series)
)

select
    latest.species,
    latest.series,
    latest.source,
    latest.coast,
    latest.year,
    latest.value,
    latest.previous_year,
    100 * (exp(latest.step) - 1) as change_pct,
    latest.years,
    100 * latest.value / latest.earlier_mean as of_mean_pct,
    case
        when latest.earlier_steps + 1 < rules.news_years then null
        when abs(latest.step) <= greatest(rules.news_sds * latest.sd, ln(1 + rules.substantial_pct / 100)) then 'steady'
        else if(latest.step < 0, 'fell', 'rose')
    end as movement,
    case
        when latest.years <= rules.news_years then null
        when {{ rounded('latest.value / latest.lowest') }} < 1 then 'lowest'
        when {{ rounded('latest.value / latest.highest') }} > 1 then 'highest'
    end as record,
    -- The newest CPUE is a year older than the newest survey.
    coalesce(latest.year >= settings.tac_year - if(latest.source = 'cpue', 2, 1) or not settings.is_tac_wanted, true)
        as is_new
from latest
cross join {{ ref('review_rules') }} as rules
cross join {{ ref('run_settings') }} as settings
order by latest.species desc, latest.source asc, latest.coast desc
