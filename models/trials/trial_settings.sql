-- Bounds on CPUE are ratios to the year that Table E1 uses if the series have that year, and otherwise to their last.

with cpue as (
    select year from {{ ref('tac_observations') }}
    where source = 'cpue' and value > 0
)

select
    rules.*,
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
