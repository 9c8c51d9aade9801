{{ config(materialized='ephemeral') }}

-- depends_on: {{ source('inputs', 'column_map') }}, {{ source('inputs', 'code_map') }}

select company_code from {{ source('inputs', 'other_companies') }}
where not is_rejected
