{{ config(materialized='view') }}

select * from {{ ref('stg_landings') }}
anti join {{ ref('landing_screens') }} using (landing_id)
anti join {{ ref('excluded_drags') }} using (landing_id)
