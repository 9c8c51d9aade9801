{#
    The joint indicator. The trials set its threshold and the refresh reports it, both with these macros.

    Each CPUE and survey value is scored: how many SDs its logarithm is from the mean that the trials projected.
    A series' score is its mean over the last few years. The indicator is the root mean square of the series' scores.
    A missing value scores 0, so missing data make the indicator less likely to fire, and never stop it.
#}

{# The year in which a value is first known. A survey is known in its own year, and CPUE a year later. #}
{% macro year_known(check_name, year) -%}
    {{ year }} + if({{ check_name }} in ('west_cpue', 'south_cpue'), 1, 0)
{%- endmacro %}

{#
    `values` has check_name, species, year, observed, log_mean, log_sd and the columns in `by`. A missing value can be
    a null in `observed`, or have no row. Each series gets a column, because the trials have millions of values.
#}
{% macro joint_indicator(values, by) -%}
    {%- set series = [] -%}
    {%- for species in ['paradoxus', 'capensis'] -%}
        {%- for check_name in ['west_cpue', 'south_cpue', 'west_survey', 'south_survey'] -%}
            {%- do series.append((species ~ '_' ~ check_name, species, check_name)) -%}
        {%- endfor -%}
    {%- endfor -%}
    with scored as (
        select
            {{ by | join(', ') }},
            check_name,
            species,
            {{ year_known('check_name', 'year') }} as year,
            (ln(if(observed > 0, observed, null)) - log_mean) / log_sd as score
        from {{ values }}
    ),

    years as (
        select
            {{ by | join(', ') }},
            year,
    {%- for name, species, check_name in series %}
            max(score) filter (where species = '{{ species }}' and check_name = '{{ check_name }}') as {{ name }},
    {%- endfor %}
            count(score) as new_values
        from scored
        group by all
    ),

    means as (
        select
            {{ by | join(', ') }},
            years.year,
    {%- for name, _, _ in series %}
            coalesce(sum(years.{{ name }}) over recent, 0) / rules.joint_years as {{ name }},
    {%- endfor %}
            years.new_values,
            sum(years.new_values) over recent as values_used
        from years
        cross join {{ ref('review_rules') }} as rules
        window recent as (partition by {{ by | join(', ') }} order by years.year range rules.joint_years - 1 preceding)
    )

    select
        *,
        [{{ series | map('first') | join(', ') }}] as scores,
        ['{{ series | map('first') | join("', '") }}'] as series_names,
        if(new_values > 0, sqrt(list_dot_product(scores, scores) / len(scores)), null) as joint_indicator
    from means
{%- endmacro %}
