-- The joint indicator in each run and year, under the procedure in force.

with projected as (
    select *
    from {{ ref('trial_indicators') }}
    inner join {{ ref('joint_scales') }} using (check_name, species, year)
),

-- The linter cannot parse the macro's window, whose length is a column.
joint as (
    {{ joint_indicator('projected', ['sets_threshold', 'trial', 'run']) }}  -- noqa: PRS
)

select
    sets_threshold,
    trial,
    run,
    year,
    joint_indicator
from joint
