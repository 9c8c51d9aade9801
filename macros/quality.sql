{#
    Turns aggregates into a row each. A statistic is [quantity, statistic], or those and SQL for the quantity.
    Each is of the quantity's values that are not null, which `sample` counts.
#}
{% macro statistics(entries) -%}
    {%- set forms = {
        'rows': 'count(X)', 'distinct': 'count(distinct X)', 'mean': 'avg(cast(X as double))',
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

{# The limits of a check, as a table of one row. #}
{% macro limits_of(check_name) -%}
    (select * from {{ ref('quality_checks') }} where check_name = '{{ check_name }}')
{%- endmacro %}

{#
    The columns that a check can give; those that it leaves out are null. `status` is failed unless it says otherwise.
    `could_be_real` makes an error a warning. `feeds` (cpue or survey) says, with species, coast, season and year,
    which part of the TAC it bears on. `note` words what was found; `record` is the subject in tac_influence.
#}
{% macro no_findings() -%}
    select
    {%- for type, names in {
        'varchar': 'check_name subject table_name column_name source_file feeds species coast season status note record',
        'integer': 'year', 'bigint': 'source_line', 'double': 'observed lower_limit upper_limit', 'boolean': 'could_be_real',
    }.items() %}
        {%- for name in names.split() %} cast(null as {{ type }}) as {{ name }},{% endfor %}
    {%- endfor %}
    where false
{%- endmacro %}

{# Gives each row of `found` its severity, its name for accepted_checks, and its words. #}
{% macro judged(found) -%}
    with placed as (
        select
            found.* replace (
                coalesce(found.table_name, checks.input_table) as table_name,
                coalesce(found.column_name, checks.input_column) as column_name,
                coalesce(found.status, 'failed') as status
            ),
            checks.suite,
            checks.suspect,
            checks.severity = 'error' and found.could_be_real is not true as is_error,
            not checks.only_within_window or exists (
                select 1 from {{ ref('years_in_use') }} as used
                where
                    coalesce(used.source = found.feeds, true) and coalesce(used.year = found.year, true)
                    and coalesce(used.species = found.species, true) and coalesce(used.coast = found.coast, true)
                    and coalesce(used.season = found.season, true)
            ) as matters,
            regexp_replace(concat_ws(
                ':', found.check_name,
                if(found.subject in ('drags', 'vessel-days'), null, coalesce(found.subject, found.source_file || ':' || found.source_line)),
                found.year
            ), '[\s,]+', '_', 'g') as finding
        from {{ found }} as found
        inner join {{ ref('quality_checks') }} as checks on found.check_name = checks.check_name
    )

    select
        placed.* exclude (status, note, suspect, is_error, matters, could_be_real, feeds, species, coast, season),
        case
            when placed.is_error then if(placed.matters, 'error', 'warning')
            else if(placed.matters or not settings.is_tac_wanted, 'warning', 'note')
        end as severity,
        if(
            placed.status = 'failed'
            and list_has_any(settings.accepted_checks, [placed.check_name, placed.finding]),
            'accepted', placed.status
        ) as status,
        placed.suspect as detail,
        case when placed.status = 'failed' then
            placed.check_name || ' ('
            || concat_ws(', ', placed.subject, placed.year, placed.source_file, 'line ' || placed.source_line) || ')'
            || coalesce(': ' || placed.note, format(
                ' is {:.6g}, {} its limit of {:.6g}, in {}.',
                placed.observed, if(placed.observed < placed.lower_limit, 'below', 'above'),
                if(placed.observed < placed.lower_limit, placed.lower_limit, placed.upper_limit), placed.column_name
            ), '.') || ' ' || placed.suspect
        end as message
    from placed
    cross join {{ ref('run_settings') }} as settings
{%- endmacro %}

{#
    Each step from one value of a series to the next, against the limits of the checks whose quantity is `step`.
    A step out of them is laid to the value that is further from the series' median. A steep fall could be real
    if another series of the species halves within a year of it, as in a collapse; a rise back cannot.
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
        concat_ws(' ', culprit.species, culprit.coast, culprit.season, if(culprit.feeds = 'cpue', 'CPUE', 'survey')) as subject,
        {%- for name in 'table_name column_name source_file source_line feeds species coast season year'.split() %}
            culprit.{{ name }},
        {%- endfor %}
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
            '{} goes from {:.6g} in {} to {:.6g} in {}.',
            culprit.column_name, earlier.value, earlier.year, later.value, later.year
        ) as note
    from steps
    inner join {{ ref('quality_checks') }} as checks
        on checks.column_name = 'step' and checks.suite = steps.later.feeds || '_index'
    cross join {{ ref('quality_rules') }} as rules
    where steps.later.is_checked
    qualify row_number() over (
        partition by checks.check_name, subject, culprit.year order by status, could_be_real, later.year
    ) = 1
{%- endmacro %}

{# Counts of what was set aside. Each is [SQL for its rows, its meaning, SQL for whether a row is worth a warning]. #}
{% macro counted_notices(counts) -%}
    select
        'notices' as suite,
        check_name,
        cast(observed as double) as observed,
        if(matters, 'warning', 'note') as severity,
        'failed' as status,
        meaning || ': ' || observed || '.' as detail,
        detail as message
    from (
    {%- for name, (rows, meaning, matters) in counts.items() %}
        select '{{ name }}' as check_name, '{{ meaning }}' as meaning, count(*) as observed, bool_or({{ matters }}) as matters
        from ({{ rows }})
        {{ 'union all' if not loop.last }}
    {%- endfor %}
    )
    where observed > 0
{%- endmacro %}
