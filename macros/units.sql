{# An area in square nautical miles, from whichever of its three columns is filled. A mile is 1.852 km. #}
{% macro in_nm2(prefix) -%}
    coalesce({{ prefix }}_nm2, {{ prefix }}_km2 / (1.852 * 1.852), {{ prefix }}_ha / (100 * 1.852 * 1.852))
{%- endmacro %}

{# A length in nautical miles, from whichever of its three columns is filled. #}
{% macro in_nm(prefix) -%}
    coalesce({{ prefix }}_nm, {{ prefix }}_km / 1.852, {{ prefix }}_m / 1852)
{%- endmacro %}

{# Whole degrees take their minutes from another column. #}
{% macro with_minutes(degrees, minutes) -%}
    if({{ minutes }} is not null and {{ degrees }} = trunc({{ degrees }}), {{ degrees }} + {{ minutes }} / 60, {{ degrees }})
{%- endmacro %}

{# A number for a message: whole, with spaces in its thousands, or to three digits if it is small. #}
{% macro amount(value) -%}
    if({{ value }} >= 100, replace(format('{:,.0f}', {{ value }}), ',', ' '), format('{:.3g}', {{ value }}))
{%- endmacro %}

{# A change for a message: whole, with its sign, and with spaces in its thousands. #}
{% macro signed_amount(value) -%}
    if({{ value }} < 0, '-', '+') || replace(format('{:,.0f}', abs({{ value }})), ',', ' ')
{%- endmacro %}
