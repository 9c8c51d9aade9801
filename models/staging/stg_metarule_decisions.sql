-- depends_on: {{ source('inputs', 'column_map') }}, {{ source('inputs', 'code_map') }}

select * exclude (is_rejected) from {{ source('inputs', 'metarule_decisions') }}
where not is_rejected
