-- Bounds on CPUE are ratios to the year that Table E1 uses if the series have that year, and otherwise to their last.

with cpue as (
    select year from {{ ref('tac_observations') }}
    where source = 'cpue' and value > 0
),

series_in_force as (
    select series.*
    from (select unnest(in_force.series, recursive := true) from {{ ref('procedure_in_force') }} as in_force) as series
    where series.source = 'cpue'
)

select
    -- CPUE can be a year newer only if the procedure in force reads it so, and the inputs show that it can be had.
    rules.* replace (
        if(
            (select max(cpue.year) from cpue) >= settings.tac_year - 1,
            least(rules.cpue_lag_years, (select min(series.lag_years) from series_in_force as series)),
            rules.cpue_lag_years
        ) as cpue_lag_years
    ),
    settings.tac_year,
    settings.schedule_year,
    settings.trial_runs,
    settings.trial_seed,
    settings.bounds_coverage,
    settings.is_demo,
    coalesce(
        (
            select max(cpue.year) from cpue
            where cpue.year = review.reference_year and cpue.year < settings.tac_year
        ),
        least(
            (select max(cpue.year) + if(max(cpue.year) + 1 = review.reference_year, 1, 0) from cpue),
            settings.tac_year - 1
        )
    ) as index_reference_year
from {{ ref('trial_rules') }} as rules
cross join {{ ref('run_settings') }} as settings
cross join {{ ref('review_rules') }} as review
