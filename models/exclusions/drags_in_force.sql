{{ config(materialized='view') }}

select drags.*
from {{ ref('stg_drags') }} as drags
anti join {{ ref('excluded_drags') }} using (drag_id)
