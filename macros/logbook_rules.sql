{# At least two thirds of the votes, compared as integers so that exactly two thirds counts. #}
{% macro two_thirds_majority(votes, voters) -%}
    rules.majority_denominator * {{ votes }} >= rules.majority_numerator * {{ voters }}
{%- endmacro %}

{# A computed value, rid of the last-digit noise that could put it on the wrong side of a boundary. #}
{% macro rounded(value) -%}
    round({{ value }}, 9)
{%- endmacro %}

{# Whether a value lies in a band. A null bound is open. #}
{% macro in_band(value, lower, upper, includes='upper') -%}
    ({{ lower }} is null or {{ value }} {{ '>' if includes == 'upper' else '>=' }} {{ lower }})
    and ({{ upper }} is null or {{ value }} {{ '<=' if includes == 'upper' else '<' }} {{ upper }})
{%- endmacro %}

{# Position along the coast, in degrees: latitude on the west coast, longitude on the south. #}
{% macro longshore_degrees(coast, latitude, longitude) -%}
    case {{ coast }} when 'west' then {{ latitude }} when 'south' then {{ longitude }} end
{%- endmacro %}

{# Joins `bands` and `areas` to rows that have coast, depth_m and longshore_degrees. #}
{% macro join_depth_band_and_area(rows) -%}
    {%- set arcmin = 'round(60 * ' ~ rows ~ '.longshore_degrees, 6)' -%}
    left join {{ ref('depth_bands') }} as bands
        on {{ rows }}.coast = bands.coast
        and {{ rounded(rows ~ '.depth_m') }} > coalesce(bands.above_m, 0)
        and {{ rounded(rows ~ '.depth_m') }} <= coalesce(bands.up_to_m, 'infinity')
    left join {{ ref('fishing_areas') }} as areas
        on {{ rows }}.coast = areas.coast
        and case
            when areas.includes_upper then {{ in_band(arcmin, 'areas.lower_arcmin', 'areas.upper_arcmin') }}
            else {{ in_band(arcmin, 'areas.lower_arcmin', 'areas.upper_arcmin', includes='lower') }}
        end
{%- endmacro %}

{# Joins `curves` to drags called `sized`. #}
{% macro join_split_curves() -%}
    left join {{ ref('split_curves') }} as curves
        on sized.coast = curves.coast and sized.year = curves.year
        and {{ in_band('sized.longshore_degrees', 'curves.from_degrees', 'curves.below_degrees', includes='lower') }}
{%- endmacro %}

{#
    Σ size × 1 / (1 + e^B), eq. A1 of both procedures: capensis for a sign of 1, and the rest, paradoxus, for -1.
    The review moves the boundary deeper by `shift_m`.
#}
{% macro species_share_kg(sign, shift_m=none) -%}
    {%- for size in ['small', 'medium', 'large'] -%}
        {%- set distance = 'sized.depth_m - curves.' ~ size ~ '_midpoint_m' ~ (' - ' ~ shift_m if shift_m else '') -%}
        sized.{{ size }}_kg / (1 + exp({{ sign }} * curves.{{ size }}_slope_per_m * ({{ distance }})))
        {{- ' + ' if not loop.last }}
    {%- endfor -%}
{%- endmacro %}

{# The strata of the index for the area_set of each row of `sets`. Their weights add up to 1 for each value of `by`. #}
{% macro weighted_strata(sets, by=none, condition='true') -%}
    select
        {{ 'sets.' ~ by ~ ',' if by }}
        areas.coast,
        areas.depth_band,
        areas.area,
        areas.area_nm2,
        areas.area_nm2 / sum(areas.area_nm2) over ({{ 'partition by sets.' ~ by if by }}) as weight
    from {{ sets }} as sets
    inner join {{ ref('areas_in_force') }} as areas on sets.area_set = areas.area_set
    where areas.is_in_index and {{ condition }}
    order by all
{%- endmacro %}

{# The declared bycatch species besides snoek and horse mackerel. The rules use only their sum. #}
{% macro other_bycatches() -%}
    monk_kg kingklip_kg east_coast_sole_kg west_coast_sole_kg mackerel_kg white_squid_kg red_squid_kg
{%- endmacro %}
