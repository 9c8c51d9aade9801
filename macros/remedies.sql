{# The row of an input table that answers a stop. `when` is SQL for its condition. `cells` has SQL by column. #}
{% macro row_to_add(when, table, cells) -%}
    {{ when }} || ', add to {{ table }}.csv ({{ cells | join(',') }}): '
    {%- for cell in cells.values() %} || {{ csv_cell(cell) }}{{ " || ','" if not loop.last }}{% endfor %}
{%- endmacro %}

{# A value as a cell of a CSV file, quoted if it has a comma or a quotation mark. #}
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

{# The remedy of reading a header as another column, or as `ignore`. #}
{% macro column_as(when, table, column, header) -%}
    {{ row_to_add(when, 'column_map', {'table_name': "'" ~ table ~ "'", 'column_name': column, 'header': header}) }}
{%- endmacro %}

{# The remedy of leaving out the records that a finding is about, if one row of exclusions for each can name them. #}
{% macro leaving_out(finding) -%}
    {%- set when, reason = "'If it cannot be corrected'", 'Cannot be right' -%}
    case
    {%- for keys in [['drag_id'], ['landing_id'], ['survey_id', 'haul_id'], ['survey_id', 'species'], ['survey_id']] %}
        {%- set cells = {} %}
        {%- for key in keys %}{% do cells.update({key: finding ~ '.' ~ key}) %}{% endfor %}
        when {{ cells.values() | join(' is not null and ') }} is not null then [{{ exclusion(when, reason, cells) }}]
    {%- endfor %}
        when {{ finding }}.vessel_code is not null
            then [{{ exclusion(when, reason, {'vessel_code': finding ~ '.vessel_code', 'year': 'one'}) }} for one in {{ finding }}.years]
        when {{ finding }}.table_name in ('cpue_indices', 'survey_indices', 'drags') and {{ finding }}.species is not null
            then [{{ exclusion(when, reason, {
                'series': "concat_ws('_', " ~ finding ~ ".coast, " ~ finding ~ ".season, if(" ~ finding ~ ".season is null, 'cpue', 'survey'))",
                'species': finding ~ '.species', 'year': finding ~ '.year',
            }) }}]
    end
{%- endmacro %}
