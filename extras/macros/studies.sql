{# The linearly interpolated quantile of a sorted list. quantile_cont takes only a constant, not a seed value. #}
{% macro list_quantile(sorted, quantile) -%}
    {%- set place = '(1 + (len(' ~ sorted ~ ') - 1) * ' ~ quantile ~ ')' -%}
    {{ sorted }}[cast(floor({{ place }}) as bigint)] * (1 - {{ place }} % 1)
    + {{ sorted }}[cast(ceil({{ place }}) as bigint)] * ({{ place }} % 1)
{%- endmacro %}

{# The calendar year in which a split-year fishing season began. #}
{% macro split_year(date, first_month) -%}
    cast(year({{ date }}) - if(month({{ date }}) < {{ first_month }}, 1, 0) as integer)
{%- endmacro %}

{# Among the rows that meet a condition, the share that have this row's level. #}
{% macro share_of_rows(condition, level, within='true') -%}
    sum(if({{ condition }}, 1, 0)) over (partition by {{ within }}, {{ level }})
    / nullif(sum(if({{ condition }}, 1, 0)) over (partition by {{ within }}), 0)
{%- endmacro %}

{# The finer latitudes of section 7.8: each degree includes its upper bound, and the ends take all beyond them. #}
{% macro latitude_degree(latitude) -%}
    cast(least(greatest(ceil({{ rounded(latitude) }}), 30), 35) as integer)
{%- endmacro %}
