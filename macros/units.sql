{# An area in square nautical miles, from whichever of its three columns is filled. A mile is 1.852 km. #}
{% macro in_nm2(prefix) -%}
    coalesce({{ prefix }}_nm2, {{ prefix }}_km2 / (1.852 * 1.852), {{ prefix }}_ha / (100 * 1.852 * 1.852))
{%- endmacro %}

{# Whole degrees take their minutes from another column. #}
{% macro with_minutes(degrees, minutes) -%}
    if({{ minutes }} is not null and {{ degrees }} = trunc({{ degrees }}), {{ degrees }} + {{ minutes }} / 60, {{ degrees }})
{%- endmacro %}
