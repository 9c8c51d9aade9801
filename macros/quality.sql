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
    A step has an effect if the odd value is in use, or if the values in use on its two sides differ as widely.
#}
{% macro series_steps(series) -%}
    with points as (
        select
            *,
            abs(ln(value / median(value) over (partition by feeds, species, coast, season))) as distance,
            (feeds, species, coast, coalesce(season, ''), year) in (
                select (used.source, used.species, used.coast, coalesce(used.season, ''), used.year)
                from {{ ref('values_in_use') }} as used
            ) as is_used
        from {{ series }}
        where value > 0
    ),

    pairs as (
        select
            points as later,
            lag(points) over by_year as earlier,
            first_value(if(is_used, value, null) ignore nulls) over (by_year rows between current row and unbounded following)
            / lag(if(is_used, value, null) ignore nulls) over by_year as used_ratio
        from points
        window by_year as (partition by feeds, species, coast, season order by year, value)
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
        not (
            if(earlier.distance > later.distance + 1e-9, earlier.is_used, later.is_used)
            or coalesce(steps.used_ratio not between checks.lower and checks.upper, false)
        ) as has_no_effect,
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
        partition by checks.check_name, subject, culprit.year order by status, could_be_real, has_no_effect, later.year
    ) = 1
{%- endmacro %}

{#
    The rows of `measures` (table_name, column_name, value, ...) that hold a value of the seed sentinels. Such a value can
    be real, so it is suspect only if it is commoner than the values around it make likely. Even then, one alone
    `could_be_real` if its column has many values of its size.
#}
{% macro likely_sentinels(measures) -%}
    with exact as (
        select measures.*, sentinels.value as sentinel
        from {{ measures }} as measures
        inner join {{ ref('sentinels') }} as sentinels on measures.value = sentinels.value
    ),

    -- `expected` is how often chance would give it, by the values within 2%. `chance` goes by those within a factor of 2.
    counted as (
        select
            table_name,
            column_name,
            sentinel,
            count(*) filter (where value = sentinel) as found,
            count(*) filter (where abs(value / sentinel - 1) <= 0.02 and value not in (sentinel, round(sentinel, -1)))
            / (0.04 * abs(sentinel)) as expected,
            count(*) filter (where value != sentinel) / (1.5 * abs(sentinel)) as chance
        from {{ measures }}
        inner join (select value as sentinel from {{ ref('sentinels') }}) on value / sentinel between 0.5 and 2
        group by table_name, column_name, sentinel
    )

    select exact.*, counted.found = 1 and counted.chance > limits.lower / 4 as could_be_real
    from exact
    inner join counted using (table_name, column_name, sentinel)
    cross join {{ limits_of('sentinel') }} as limits
    where counted.expected < limits.lower or counted.found > counted.expected + limits.upper * sqrt(counted.expected) + 2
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
