-- How often the alarms fire in each trial and year, under the procedure in force. In the reference set these are
-- false alarms. None of these runs set the joint indicator's threshold.
-- The single checks are those on CPUE, surveys and their discrepancy. Recruitment needs an assessment, and is left out.

with singles as (
    select
        indicators.trial,
        indicators.run,
        indicators.year,
        bool_or(indicators.observed not between bounds.lower_bound and bounds.upper_bound) as is_any_raised
    from {{ ref('trial_indicators') }} as indicators
    inner join {{ ref('projected_bounds') }} as bounds using (check_name, species, year)
    inner join {{ ref('trial_settings') }} as settings on indicators.year >= settings.tac_year
    where not indicators.sets_threshold and indicators.check_name != 'recruitment'
    group by all
)

select
    singles.trial,
    singles.year,
    avg(cast(joint.joint_indicator > thresholds.joint_threshold as double)) as joint_rate,
    avg(cast(singles.is_any_raised as double)) as any_single_rate,
    count(*) as runs
from singles
left join {{ ref('joint_runs') }} as joint
    on
        singles.trial = joint.trial and singles.run = joint.run and singles.year = joint.year
        and not joint.sets_threshold
left join {{ ref('joint_thresholds') }} as thresholds on singles.year = thresholds.year
group by singles.trial, singles.year
order by singles.trial, singles.year
