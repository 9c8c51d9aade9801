-- depends_on: {{ source('inputs', 'column_map') }}, {{ source('inputs', 'code_map') }}

select * exclude (is_rejected) from {{ source('studies', 'vessel_characteristics') }}
where not is_rejected
