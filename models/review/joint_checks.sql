-- The joint indicator, in each year for which the trials gave a threshold. It always uses the trials' projections,
-- even in a year when the single checks use Table E1. If two runs of the trials cover a year, the later one counts.

with expected as (
    select * from {{ ref('known_bounds') }}
    where bounds_kind = 'trials' and log_mean + log_sd + joint_threshold is not null
),

-- The linter cannot parse the macro's window, whose length is a column.
joint as (
    {{ joint_indicator('expected', ['bounds_source']) }}  -- noqa: PRS
),

thresholds as (
    select
        bounds_source,
        {{ year_known('check_name', 'expected.year') }} as year,
        max(joint_threshold) as joint_threshold,
        any_value(procedure) as bounds_procedure,
        any_value(run_id) as bounds_run_id
    from expected
    group by all
)

select
    year,
    thresholds.* exclude (year),
    joint.joint_indicator,
    joint.values_used,
    (
        select count(*) from expected
        cross join {{ ref('review_rules') }} as rules
        where
            expected.bounds_source = joint.bounds_source
            and joint.year - ({{ year_known('expected.check_name', 'expected.year') }})
            between 0 and rules.joint_years - 1
    ) as values_expected,
    if(list_max(joint.scores) > -list_min(joint.scores), list_max(joint.scores), list_min(joint.scores))
        as furthest_score,
    joint.series_names[list_position(joint.scores, furthest_score)] as furthest_series
from joint
inner join thresholds using (bounds_source, year)
qualify row_number() over (partition by year order by thresholds.bounds_run_id desc) = 1
