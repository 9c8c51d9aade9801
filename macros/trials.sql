{% macro trials_standing() -%}
    'This compares rules. It is not the official assessment.'
{%- endmacro %}

{# The median and the 95% range of a value over the runs. #}
{% macro over_the_runs(value) -%}
    quantile_cont({{ value }}, 0.5) as median,
    quantile_cont({{ value }}, 0.025) as lower,
    quantile_cont({{ value }}, 0.975) as upper
{%- endmacro %}
