-- Each year's statistics with their limits. A ratio or a difference is from the median of the nearest other years,
-- earlier or later, so that the first year is checked too and one wrong year cannot hide another.

with statistics as (
    select
        'drags' as suite,
        coalesce(column_name, 'drags') as subject,
        *
    from {{ ref('drag_statistics') }}
    union all by name
    select
        'drags' as suite,
        'drags' as subject,
        *
    from {{ ref('landing_statistics') }}
    union all by name
    select
        'vessel_days' as suite,
        'vessel-days' as subject,
        *
    from {{ ref('day_statistics') }}
    union all by name
    select
        'survey_hauls' as suite,
        coast || ' ' || season || ' survey' as subject,
        *
    from {{ ref('haul_statistics') }}
),

checked as (
    select
        checks.check_name,
        statistics.* exclude (suite, quantity, statistic, sample),
        if(checks.suite = 'survey_hauls', 'survey', 'cpue') as feeds,
        checks.limits_are,
        checks.lower,
        checks.upper,
        statistics.sample >= checks.min_rows as is_enough
    from statistics
    inner join {{ ref('quality_checks') }} as checks
        on
            statistics.suite = checks.suite
            and statistics.quantity = checks.column_name and statistics.statistic = checks.statistic
    where statistics.sample > 0
),

usual as (
    select
        own.check_name,
        own.subject,
        own.year,
        list(others.observed order by abs(others.year - own.year), others.year) as nearest
    from checked as own
    inner join checked as others
        on own.check_name = others.check_name and own.subject = others.subject and own.year != others.year
    where others.is_enough and own.limits_are != 'absolute'
    group by all
)

select
    checked.* exclude (limits_are, lower, upper, is_enough, year),
    cast(checked.year as integer) as year,
    list_median(usual.nearest[:rules.baseline_years]) as usual_value,
{% for side in ['lower', 'upper'] %}
    case
        when not checked.is_enough then null
        when checked.limits_are = 'ratio' then usual_value * checked.{{ side }}
        when checked.limits_are = 'difference' then usual_value + checked.{{ side }}
        else checked.{{ side }}
    end as {{ side }}_limit{{ ',' if not loop.last }}
{% endfor %}
from checked
cross join {{ ref('quality_rules') }} as rules
left join usual on checked.check_name = usual.check_name and checked.subject = usual.subject and checked.year = usual.year
