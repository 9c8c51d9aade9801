{% macro trials_standing() -%}
    'This compares rules. It is not the official assessment.'
{%- endmacro %}

{# The median and the 95% range of a value over the runs. #}
{% macro over_the_runs(value) -%}
    quantile_cont({{ value }}, 0.5) as median,
    quantile_cont({{ value }}, 0.025) as lower,
    quantile_cont({{ value }}, 0.975) as upper
{%- endmacro %}

{#
    Each statistic of trial_run_statistics, over the runs of each group. The range of the chance is Wilson's 95%
    interval, which shows only the error that comes from the limited number of runs.
#}
{% macro statistics_of_runs(groups) -%}
    select
        {{ groups | join(', ') }},
        statistic,
        {{ over_the_runs('value') }},
        count(*) as runs
    from {{ ref('trial_run_statistics') }}
    unpivot (value for statistic in (columns(* exclude (candidate, trial, run, operating_model, species, is_demo))))
    group by all
    union all
    select
        {{ groups | join(', ') }},
        'chance_below_limit' as statistic,
        avg(cast(lowest_b_over_limit < 1 as double)) as median,
        {% for end, sign in [('lower', '-'), ('upper', '+')] %}
            least(1, greatest(0, (
                count(*) * median + 1.9208 {{ sign }} 1.96 * sqrt(count(*) * median * (1 - median) + 0.9604)
            ) / (count(*) + 3.8416))) as {{ end }},
        {% endfor %}
        count(*) as runs
    from {{ ref('trial_run_statistics') }}
    where species != 'both'
    group by {{ groups | join(', ') }}
{%- endmacro %}
