{# The input tables that hold logbooks, as SQL for `in`. #}
{% macro logbook_tables() -%}
    ('drags', 'landings', 'product_codes', 'drag_catches', 'landing_catches')
{%- endmacro %}

{# The columns of drags whose sum is hake_kg. #}
{% macro hake_columns() -%}
    hake_small_kg hake_medium_kg hake_large_kg hake_ungraded_kg hake_pq_kg
    hake_fillet_small_kg hake_fillet_medium_kg hake_fillet_ungraded_kg
{%- endmacro %}

{# The columns of drags for all other species. #}
{% macro non_hake_columns() -%}
    snoek_kg horse_mackerel_kg {{ other_bycatches() }} other_kg
{%- endmacro %}

{# Whether the drags' catches are given by product. #}
{% macro is_by_product() -%}
    exists (select 1 from {{ source('inputs', 'drag_catches') }})
{%- endmacro %}
