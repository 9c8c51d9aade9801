{{ config(materialized='view') }}

select drags.* exclude ({{ other_bycatches().split() | join(', ') }}, target_species)
from {{ ref('stg_drags') }} as drags
anti join {{ ref('excluded_drags') }} using (drag_id)
