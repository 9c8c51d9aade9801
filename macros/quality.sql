{#
    Turns aggregates into a row each. A statistic is [quantity, statistic], or those and SQL for the quantity.
    Each is of the quantity's values that are not null, which `sample` counts.
#}
{% macro statistics(entries) -%}
    {%- set forms = {
        'rows': 'count(X)', 'mean': 'avg(cast(X as double))',
        'median': 'median(X)', 'p10': 'quantile_disc(X, 0.1)', 'p90': 'quantile_disc(X, 0.9)',
    } -%}
    unnest([
    {%- for entry in entries %}
        {%- set value = entry[2] if entry | length > 2 else entry[0] %}
        {
            'quantity': '{{ entry[0] }}', 'statistic': '{{ entry[1] }}', 'sample': count({{ value }}),
            'observed': cast({{ forms[entry[1]] | replace('X', value) }} as double)
        }{{ ',' if not loop.last }}
    {%- endfor %}
    ], recursive := true)
{%- endmacro %}

{# The limits of a check, as a table of one row. With no such row a rule would find nothing, so that is an error. #}
{% macro limits_of(check_name) -%}
    {%- set name = "'" ~ check_name ~ "'" -%}
    (
        select * from {{ ref('quality_checks') }}
        qualify if(bool_or(check_name = {{ name }}) over (), check_name = {{ name }}, error({{ unregistered(name) }}))
    )
{%- endmacro %}

{#
    Each step from one value of a series to the next, against the limits of the checks whose quantity is `step`.
    The finding names the one of the two values that is further from the series' median. A steep fall could be real
    if another series of the species halves within a year of it, as in a collapse. A rise back cannot be real.
#}
{% macro series_steps(series) -%}
    with points as (
        select
            *,
            abs(ln(value / median(value) over (partition by feeds, species, coast, season))) as distance
        from {{ series }}
        where value > 0
    ),

    pairs as (
        select
            points as later,
            lag(points) over (partition by feeds, species, coast, season order by year, value) as earlier
        from points
        qualify earlier is not null
    ),

    steps as (
        select
            *,
            later.value / earlier.value as ratio,
            if(earlier.distance > later.distance + 1e-9 and ratio > 1, earlier, later) as culprit
        from pairs
    )

    select
        checks.check_name,
        concat_ws(' ', culprit.species, culprit.coast, culprit.season, if(culprit.feeds = 'cpue', 'CPUE', 'survey'))
            as subject,
        culprit.table_name,
        culprit.column_name,
        culprit.source_file,
        culprit.source_line,
        culprit.feeds,
        culprit.species,
        culprit.coast,
        culprit.season,
        culprit.year,
        culprit.survey_id,
        steps.ratio as observed,
        checks.lower as lower_limit,
        checks.upper as upper_limit,
        if(steps.ratio between checks.lower and checks.upper, 'passed', 'failed') as status,
        checks.severity = 'error' and steps.ratio between rules.steepest_collapse and 1 and exists (
            select 1 from steps as others
            where
                others.later.species = steps.later.species and abs(others.later.year - steps.later.year) <= 1
                and others.later != steps.later and others.ratio <= rules.collapse_step
        ) as could_be_real,
        format(
            '{} goes from {} in {} to {} in {}.',
            culprit.column_name, {{ amount('earlier.value') }}, earlier.year, {{ amount('later.value') }}, later.year
        ) as description
    from steps
    inner join {{ ref('quality_checks') }} as checks
        on checks.column_name = 'step' and checks.suite = steps.later.feeds || '_index'
    cross join {{ ref('quality_rules') }} as rules
    where steps.later.is_checked
    qualify row_number() over (
        partition by checks.check_name, subject, culprit.year order by status, could_be_real, later.year
    ) = 1
{%- endmacro %}

{#
    The rows of `measures` (table_name, column_name, value, ...) that hold a sentinel. A value such as 9999 can be real,
    so it is suspect only if it is commoner than the values around it make likely.
#}
{% macro likely_sentinels(measures) -%}
    with near as (
        select
            measures.*,
            sentinels.value as sentinel
        from {{ measures }} as measures
        cross join {{ ref('sentinels') }} as sentinels
        where
            -- The first test is only to spare the join most of the rows.
            (measures.value < 0 or measures.value > 900)
            and abs(measures.value / sentinels.value - 1) <= 0.02
    ),

    counted as (
        select
            table_name,
            column_name,
            sentinel,
            count(*) filter (where value = sentinel) as found,
            count(*) filter (where value != sentinel and value != round(sentinel, -1)) / (0.04 * abs(sentinel)) as expected
        from near
        group by table_name, column_name, sentinel
    )

    select near.*
    from near
    inner join counted
        on near.table_name = counted.table_name and near.column_name = counted.column_name and near.value = counted.sentinel
    cross join {{ limits_of('sentinel') }} as limits
    where
        near.value = near.sentinel
        and (counted.expected < limits.lower or counted.found > counted.expected + limits.upper * sqrt(counted.expected) + 2)
{%- endmacro %}

{#
    Each row of `statistics` (suite, subject, year, quantity, statistic, sample, observed) with the limits of its checks.
    A ratio or a difference is from the median of the nearest other years, earlier or later, so that the first year is
    checked too and one wrong year cannot hide another.
#}
{% macro limits_by_year(statistics) -%}
    with checked as (
        select
            checks.check_name,
            statistics.* exclude (suite, quantity, statistic, sample),
            if(checks.suite = 'survey_hauls', 'survey', 'cpue') as feeds,
            checks.limits_are,
            checks.lower,
            checks.upper,
            statistics.sample >= checks.min_rows as is_enough
        from {{ statistics }} as statistics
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
{%- endmacro %}
