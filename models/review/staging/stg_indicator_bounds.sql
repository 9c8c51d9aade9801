-- depends_on: {{ source('inputs', 'column_map') }}, {{ source('inputs', 'code_map') }}

select * exclude (is_rejected) from {{ source('inputs', 'indicator_bounds') }}
where not is_rejected
