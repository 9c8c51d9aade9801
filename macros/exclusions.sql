{# The cells of a row of exclusions that say what it matches. #}
{% macro exclusion_keys() -%}
    drag_id landing_id vessel_code company_code survey_id haul_id series species year
{%- endmacro %}

{#
    The condition that a record agrees with every filled cell of the row `exclusions`. `record` gives the record's value,
    or its several names, for each cell that it has. A row that fills any other cell is about something else.
#}
{% macro is_named_by_exclusion(record) -%}
    true
    {%- for key in exclusion_keys().split() %}
        and (exclusions.{{ key }} is null{{ ' or exclusions.%s in (%s)' % (key, record[key]) if key in record }})
    {%- endfor %}
{%- endmacro %}

{# The names of a series: in full, such as west_summer_survey, and as the procedures name it. A CPUE has no season. #}
{% macro series_names(source, coast, season) -%}
    concat_ws('_', {{ coast }}, {{ season }}, {{ source }}), (
        select min(rules.series) from {{ ref('series_weights') }} as rules
        where rules.coast = {{ coast }} and rules.season = {{ season }}
    )
{%- endmacro %}

{#
    An identifier as the `records` spell it. As between the input tables, its case and its leading zeros do not count,
    unless two of the records differ only in those.
#}
{% macro spelt_as_in(records, column, given, condition='true') -%}
    coalesce((
        select min(spelt.{{ column }}) from {{ records }} as spelt
        where {{ loosely('spelt.' ~ column) }} = {{ loosely(given) }} and {{ condition }}
        having count(distinct spelt.{{ column }}) = 1
    ), {{ given }})
{%- endmacro %}

{# An identifier in capitals and without leading zeros, so that its spellings can be compared. #}
{% macro loosely(identifier) -%}
    ltrim(upper({{ identifier }}), '0')
{%- endmacro %}
