{# Area swept, in square nautical miles (Rademeyer et al. 2010, Appendix C, step 1). #}
{% macro swept_area_nm2(speed_knots, duration_min, net_width_m) -%}
    {{ speed_knots }} * ({{ duration_min }} / 60) * ({{ net_width_m }} / rules.metres_per_nautical_mile)
{%- endmacro %}

{# A depth stratum's label, however it is punctuated: 000-100, 0 - 100 m and 0-100 agree. #}
{% macro stratum_label(label) -%}
    regexp_replace({{ label }}, '^0*(\d+) ?(?:-|–|to) ?0*(\d+) ?m?$', '\1-\2')
{%- endmacro %}
