{#
    The area that a haul's net swept, in square nautical miles (Rademeyer et al. 2010, Appendix C, step 1). The paper
    takes the distance from speed and time. A distance that was measured is used in its place, if there is one.
#}
{% macro towed_nm2(haul) -%}
    coalesce({{ haul }}.distance_nm, {{ haul }}.speed_knots * ({{ haul }}.duration_min / 60))
    * ({{ haul }}.net_width_m / rules.metres_per_nautical_mile)
{%- endmacro %}

{# A haul's swept area, in square nautical miles, by its speed and time if it has them. The checks compare with it. #}
{% macro expected_nm2(haul) -%}
    coalesce({{ haul }}.speed_knots * {{ haul }}.duration_min / 60, {{ haul }}.distance_nm)
    * {{ haul }}.net_width_m / rules.metres_per_nautical_mile
{%- endmacro %}

{# Whether a stratum is in the design of a survey, or of its haul. #}
{% macro in_design(survey, stratum) -%}
    {{ survey }}.coast = {{ stratum }}.coast
    and coalesce({{ survey }}.year >= {{ stratum }}.design_year, true)
    and coalesce({{ survey }}.year < {{ stratum }}.next_design_year, true)
{%- endmacro %}

{# A depth stratum's label, however it is punctuated: 000-100, 0 - 100 m and 0-100 agree. #}
{% macro stratum_label(label) -%}
    regexp_replace({{ label }}, '^0*(\d+) ?(?:-|–|to) ?0*(\d+) ?m?$', '\1-\2')
{%- endmacro %}

{#
    Whether a haul is within a stratum's latitudes: true if it has none, and null if the haul has none. The bound
    nearer the equator is inside. Signs are ignored unless the stratum spans the equator, as south is written both ways.
#}
{% macro within_latitudes(haul, stratum, ends='nearer') -%}
    {%- set a, b = stratum ~ '.from_latitude', stratum ~ '.to_latitude' -%}
    {%- set below = '<=' if ends == 'both' else '<' -%}
    case
        when {{ a }} is null and {{ b }} is null then true
        when {{ a }} * {{ b }} < 0
            then {{ haul }}.latitude >= least({{ a }}, {{ b }}) and {{ haul }}.latitude {{ below }} greatest({{ a }}, {{ b }})
        else
            abs({{ haul }}.latitude) >= least(coalesce(abs({{ a }}), 0), abs({{ b }}))
            and abs({{ haul }}.latitude) {{ below }} greatest(abs({{ a }}), coalesce(abs({{ b }}), 91))
    end
{%- endmacro %}

{# Whether a haul's depth and latitude place it in a stratum, which must be bounded by one or both. #}
{% macro lies_in(haul, stratum) -%}
    {{ in_design(haul, stratum) }}
    and {{ within_latitudes(haul, stratum) }}
    and if(
        {{ stratum }}.above_m is null and {{ stratum }}.up_to_m is null,
        coalesce({{ stratum }}.from_latitude, {{ stratum }}.to_latitude) is not null,
        {{ in_band(haul ~ '.depth_m', stratum ~ '.above_m', stratum ~ '.up_to_m') }}
    )
{%- endmacro %}

{#
    Survey estimates (gear, species, biomass_t), each with its gear's factor and its biomass calibrated to the new gear.
    A gear with no factor gets neither: the factor is never taken to be 1.
#}
{% macro calibrated(estimates, factors) -%}
    select
        surveyed.*,
        gears.factor as gear_factor,
        surveyed.biomass_t * gears.factor as calibrated_biomass_t
    from {{ estimates }} as surveyed
    left join {{ factors }} as gears on surveyed.gear = gears.gear and surveyed.species = gears.species
{%- endmacro %}
