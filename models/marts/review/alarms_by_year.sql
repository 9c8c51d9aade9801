-- A bound that covers 95% of normal years is crossed in 5% of them, so some single checks are raised by chance.

select
    year,
    count(*) filter (where check_name != 'joint_indicator' and status != 'not assessed') as checks_assessed,
    count(*) filter (where check_name != 'joint_indicator' and status = 'raised') as checks_raised,
    coalesce(sum(1 - bounds_coverage) filter (where status != 'not assessed'), 0) as raised_by_chance,
    count(*) filter (where check_name != 'joint_indicator' and status = 'not assessed') as checks_not_assessed,
    max(observed) filter (where check_name = 'joint_indicator') as joint_indicator,
    max(upper_bound) filter (where check_name = 'joint_indicator') as joint_threshold,
    coalesce(max(status) filter (where check_name = 'joint_indicator'), 'not assessed') as joint_status
from {{ ref('exceptional_circumstances') }}
where
    check_name in (
        'west_cpue', 'south_cpue', 'west_survey', 'south_survey', 'west_discrepancy', 'south_discrepancy',
        'recruitment', 'joint_indicator'
    )
group by year
order by year
