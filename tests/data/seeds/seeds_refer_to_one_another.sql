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
    ('scenarios', 'stratum_areas', 'area_set'),
] %}

{% for child, parent, key in references %}
    select '{{ child }} has ' || concat_ws(' ', {{ key }}) || ', which {{ parent }} lacks.' as problem
    from {{ ref(child) }} anti join {{ ref(parent) }} using ({{ key }})
    union distinct
{% endfor %}
select 'Scenario ' || scenario || ' has a missing or impossible value.' as problem
from {{ ref('scenarios') }}
where (
    fleet in ('listed', 'all') and drops_zeros is not null and delta_fraction >= 0
    and coalesce(effort_step_min > 0, true)
    and (excluded_area is null or excluded_area in (select areas.area from {{ ref('fishing_areas') }} as areas))
) is not true
