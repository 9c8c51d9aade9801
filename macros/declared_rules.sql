{#
    The rows of these seeds or models that break a rule in their own YAML, each worded as `problem`. The rules are in meta:

    - `key`: No two rows have the same values in these columns. Two blanks are the same.
    - `holds`: By name, a condition that is true of every row, and its description.
    - `bands`: Bands cover every value once: open at both ends, and each starting where the last one stops.
#}
{% macro broken_rules(names) -%}
    select cast(null as varchar) as problem where false
    {%- for name in names %}
        {%- set table = ref(name) %}
        {%- if execute %}
            {%- set node = graph.nodes.get('seed.hake_omp.' ~ name) or graph.nodes['model.hake_omp.' ~ name] %}
            {%- set meta = node.config.meta %}
            {%- if 'key' in meta %}
                union all {{ as_problems(name ~ ' repeats a key.', repeated_keys(table, meta['key'])) }}
            {%- endif %}
            {%- if 'bands' in meta %}
                union all {{ as_problems(name ~ ' has a gap or an overlap.', broken_bands(table, **meta['bands'])) }}
            {%- endif %}
            {%- for rule_name, rule in meta.get('holds', {}).items() %}
                union all {{ as_problems(
                    name ~ ' breaks ' ~ rule_name ~ '. ' ~ rule.get('description', 'It needs ' ~ rule['condition'] ~ '.'),
                    'select * from ' ~ table ~ ' where (' ~ rule['condition'] ~ ') is not true'
                ) }}
            {%- endfor %}
        {%- endif %}
    {%- endfor %}
{%- endmacro %}

{# Each row of a query as text, after a sentence that says what is wrong with it. #}
{% macro as_problems(sentence, query) -%}
    select '{{ sentence | replace("'", "''") }} ' || cast(broken as varchar) from ({{ query }}) as broken
{%- endmacro %}

{# The values of these columns that are in more than one row. #}
{% macro repeated_keys(table, columns) -%}
    select {{ columns | join(', ') }}, count(*) as times_present
    from {{ table }}
    group by all
    having count(*) > 1
{%- endmacro %}

{# The bands that do not start where the last one stops, or that leave an end closed. #}
{% macro broken_bands(table, within, lower, upper) -%}
    select *
    from {{ table }}
    window bands as (partition by {{ (within or ['true']) | join(', ') }} order by {{ lower }} nulls first)
    qualify
        {{ lower }} is distinct from lag({{ upper }}) over bands
        or ({{ upper }} is null) != (lead(1) over bands is null)
        or {{ lower }} >= {{ upper }}
{%- endmacro %}

{#
    Branches of a `case` for a data test. `rules` gives the condition of each reason. A branch words the fault of a row
    whose list `reasons` lacks a reason that applies, or has one that does not. A null condition does not apply.
#}
{% macro wrong_reasons(reasons, rules) -%}
    {%- for name, condition in rules.items() %}
        when (list_contains({{ reasons }}, '{{ name }}') is distinct from coalesce({{ condition }}, false))
            then if({{ condition }}, 'It lacks the reason {{ name }}, which applies.', 'It has the reason {{ name }}, which does not apply.')
    {%- endfor %}
{%- endmacro %}
