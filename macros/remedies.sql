{# A remedy: the row of an input table that answers a stop. `when` is SQL for its condition. `cells` has SQL by column. #}
{% macro row_to_add(when, table, cells) -%}
    {{ when }} || ', add to {{ table }}.csv ({{ cells | join(',') }}): '
    {%- for cell in cells.values() %} || {{ csv_cell(cell) }}{{ " || ','" if not loop.last }}{% endfor %}
{%- endmacro %}

{% macro csv_cell(value) -%}
    {%- set text = 'cast(' ~ value ~ ' as varchar)' -%}
    coalesce(if(regexp_matches({{ text }}, '[,"]'), '"' || replace({{ text }}, '"', '""') || '"', {{ text }}), '')
{%- endmacro %}

{# The remedy of leaving records out. `reason` is plain text. #}
{% macro exclusion(when, reason, cells) -%}
    {{ row_to_add(when, 'exclusions', dict({'reason': "'" ~ reason ~ "'"}, **cells)) }}
{%- endmacro %}

{# The remedy of reading a code as a missing value. #}
{% macro code_as_blank(when, table, column, value) -%}
    {{ row_to_add(when, 'code_map', {'table_name': table, 'column_name': column, 'value': value, 'means': 'null'}) }}
{%- endmacro %}
