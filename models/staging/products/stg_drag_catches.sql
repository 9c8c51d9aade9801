{{ config(materialized='ephemeral') }}

-- depends_on: {{ source('inputs', 'column_map') }}, {{ source('inputs', 'code_map') }}
-- The reader allows no rejected row here.

select * exclude (is_rejected) from {{ source('inputs', 'drag_catches') }}
