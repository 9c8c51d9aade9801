{{ config(materialized='view') }}

-- Reconciles each drag's total hake with its categories. Where the total exceeds them by more than
-- rounding, the excess is ungraded; where they exceed the total, they are the total.

with totalled as (
    select
        *,
        small_kg + medium_kg + large_kg + pq_kg + ungraded_kg + fillet_kg as categories_kg
    from {{ ref('drags_in_force') }}
),

compared as (
    select
        totalled.*,
        abs({{ rounded('totalled.hake_kg - totalled.categories_kg') }}) > rules.rounding_kg as is_unbalanced
    from totalled
    cross join {{ ref('rules_in_force') }} as rules
)

select
    * exclude (ungraded_kg, is_unbalanced),
    ungraded_kg + if(is_unbalanced and hake_kg > categories_kg, hake_kg - categories_kg, 0) as ungraded_kg,
    if(is_unbalanced, greatest(hake_kg, categories_kg), hake_kg) as logged_kg,
    small_kg + medium_kg + large_kg + pq_kg > 0 as has_sizes
from compared
