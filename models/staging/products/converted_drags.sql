{{ config(materialized='table') }}

-- depends_on: {{ source('inputs', 'column_map') }}, {{ source('inputs', 'code_map') }}
-- The drags with their live masses, in the columns of the input drags. It has no rows if that input has the masses.

{% set hake = hake_columns().split() %}
{% set masses = hake + non_hake_columns().split() %}

with estimated as (
    select
        catches.drag_id,
        {% for column in masses %}
            sum(if(products.drag_column = '{{ column }}', catches.mass_kg * products.per_estimated_kg, null))
                as {{ column }},
        {% endfor %}
        sum(if(products.is_hake, catches.mass_kg * products.per_estimated_kg, null)) as hake_kg
    from {{ source('inputs', 'drag_catches') }} as catches
    inner join {{ source('inputs', 'drags') }} as drags on catches.drag_id = drags.drag_id
    inner join {{ ref('landing_products') }} as products
        on drags.landing_id = products.landing_id and catches.product_code = products.product_code
    group by catches.drag_id
),

by_hake as (
    select
        landing_id,
        {% for column in masses %}
            sum(if(drag_column = '{{ column }}', per_hake_kg, null)) as {{ column }},
        {% endfor %}
        sum(if(is_hake, per_hake_kg, null)) as hake_kg
    from {{ ref('landing_products') }}
    where went_to = 'drags_by_hake'
    group by landing_id
)

select
    drags.* replace (
        {% for column in masses + ['hake_kg'] %}
            coalesce(estimated.{{ column }}, 0) + coalesce(by_hake.{{ column }} * estimated.hake_kg, 0)
                as {{ column }}{{ ',' if not loop.last }}
        {% endfor %}
    )
from {{ source('inputs', 'drags') }} as drags
left join estimated on drags.drag_id = estimated.drag_id
left join by_hake on drags.landing_id = by_hake.landing_id
where {{ is_by_product() }}
