{# A remedy: the row of an input table that answers a stop. `when` is SQL for its condition. `cells` has SQL by column. #}
{% macro row_to_add(when, table, cells) -%}
    {{ when }} || ', add to {{ table }}.csv ({{ cells | join(',') }}): '
    {%- for cell in cells.values() %} || {{ csv_cell(cell) }}{{ " || ','" if not loop.last }}{% endfor %}
{%- endmacro %}

{% macro csv_cell(value) -%}
    {%- set text = 'cast(' ~ value ~ ' as varchar)' -%}
    coalesce(if(regexp_matches({{ text }}, '[,"]'), '"' || replace({{ text }}, '"', '""') || '"', {{ text }}), '')
{%- endmacro %}
