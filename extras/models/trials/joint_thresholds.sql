-- In each year, the value that the joint indicator exceeds in the wanted share of normal runs.
-- quantile_cont takes only a constant quantile, and this one is a seed's, so the values are sorted instead.

with ranked as (
    select
        runs.year,
        list_sort(list(runs.joint_indicator)) as sorted,
        cast(ceil((count(*) + 1) * (1 - settings.joint_false_alarm_rate) - 1e-9) as bigint) as place
    from {{ ref('joint_runs') }} as runs
    cross join {{ ref('trial_settings') }} as settings
    where runs.sets_threshold and runs.joint_indicator is not null
    group by runs.year, settings.joint_false_alarm_rate
)

select
    year,
    sorted[least(place, len(sorted))] as joint_threshold
from ranked
