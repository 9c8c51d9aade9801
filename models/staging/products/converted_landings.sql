{{ config(materialized='table') }}

-- Each weighed landing, in the columns of the input landings. The three kinds of fillet are one in the dummy drag.

{% set dummy_drag = {
    'small': "'hake_small'",
    'medium': "'hake_medium'",
    'large': "'hake_large'",
    'fillet': "'hake_fillet_small', 'hake_fillet_medium', 'hake_fillet_ungraded'",
    'pq': "'hake_pq'",
    'ungraded': "'hake_ungraded', 'hake'",
    'broken': "'hake_broken'",
} %}

select
    landing_id,
    sum(if(is_hake, live_kg, 0)) as landed_hake_kg,
    {% for name, categories in dummy_drag.items() %}
        sum(if(went_to = 'dummy_drag' and category in ({{ categories }}), live_kg, 0)) as dne_{{ name }}_kg,
    {% endfor %}
    bool_or(is_mismatched) as is_mismatched,
    false as is_rejected,
    min(source_file) as source_file,
    arg_min(source_line, (source_file, source_line)) as source_line
from {{ ref('landing_products') }}
where weighed_kg > 0
group by landing_id
