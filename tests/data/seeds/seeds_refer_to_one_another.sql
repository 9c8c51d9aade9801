{% set references = [
    ('procedures', 'logbook_rules', 'logbook_version'),
    ('procedures', 'series_weights', 'procedure'),
    ('procedures', 'tuning_parameters', 'procedure'),
    ('procedures', 'formula_terms', 'procedure'),
    ('logbook_rules', 'offshore_companies', 'logbook_version'),
    ('logbook_rules', 'split_sizes', 'logbook_version'),
    ('split_sizes', 'split_year_effects', 'logbook_version, coast'),
    ('split_sizes', 'split_longshore_effects', 'logbook_version, coast'),
    ('divisions', 'effort_limits', 'coast'),
    ('stratum_areas', 'depth_bands', 'coast, depth_band'),
    ('stratum_areas', 'fishing_areas', 'coast, area'),
    ('logbook_rules', 'index_rules', 'logbook_version'),
    ('index_rules', 'stratum_areas', 'area_set'),
] %}

{% for child, parent, key in references %}
    select '{{ child }} has ' || concat_ws(' ', {{ key }}) || ', which {{ parent }} lacks.' as problem
    from {{ ref(child) }} anti join {{ ref(parent) }} using ({{ key }})
    {{ 'union distinct' if not loop.last }}
{% endfor %}
