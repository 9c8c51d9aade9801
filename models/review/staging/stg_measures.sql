-- depends_on: {{ source('inputs', 'column_map') }}, {{ source('inputs', 'code_map') }}
-- Every measure that a sentinel could stand in for, one row per cell that is neither blank nor zero.

{% set measures = {
    'drags': "effort_min, depth_m, columns('_kg$')",
    'landings': "columns('_kg$')",
    'drag_catches': 'mass_kg',
    'landing_catches': 'mass_kg',
    'survey_hauls': "depth_m, speed_knots, duration_min, net_width_m, columns('^(swept_area|distance)')",
    'survey_catches': 'catch_kg, sample_kg, raising_factor',
    'survey_strata': "columns('^area_')",
    'cpue_indices': 'cpue_kg_per_min',
    'survey_indices': 'biomass_t, se_t',
    'catch_history': "columns('_t$')",
} %}
{% for table, columns in measures.items() %}
    select
        '{{ table }}' as table_name,
        source_file,
        source_line,
        column_name,
        value
    from (
        select
            source_file,
            source_line,
            {{ columns }}
        from {{ source('inputs', table) }}
        {% if table == 'drags' %}anti join {{ ref('excluded_drags') }} using (drag_id){% endif %}
        where not is_rejected
    ) unpivot (value for column_name in (columns(* exclude (source_file, source_line))))
    where value != 0
    {{ 'union all' if not loop.last }}
{% endfor %}
