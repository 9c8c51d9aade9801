{% set links = [
    ('study_catalogue', 'model', 'study_terms'),
    ('simulation_designs', 'model', 'study_terms'),
    ('simulation_cases', 'simulation', 'simulation_designs'),
    ('bycatch_runs', 'study', 'study_catalogue'),
    ('study_variants', 'study', 'study_catalogue'),
    ('study_variants', 'model', 'study_terms'),
    ('forced_runs', 'study', 'study_catalogue'),
    ('borrowed_cells', 'study', 'study_catalogue'),
] %}

{% for child, key, parent in links %}
    select 'The {{ key }} ' || child.{{ key }} || ' of {{ child }} is not in {{ parent }}.' as problem
    from {{ ref(child) }} as child
    anti join {{ ref(parent) }} as parent on child.{{ key }} = parent.{{ key }}
    union all
{% endfor %}
select 'The dataset ' || studies.dataset || ' of study_catalogue does not exist.' as problem
from {{ ref('study_catalogue') }} as studies
anti join {{ ref('hake_strata') }} as hake on studies.dataset = hake.dataset
anti join {{ ref('lobster_strata') }} as lobster on studies.dataset = lobster.dataset
