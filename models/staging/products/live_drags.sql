-- depends_on: {{ source('inputs', 'column_map') }}, {{ source('inputs', 'code_map') }}

select * from {{ source('inputs', 'drags') }}
where not {{ is_by_product() }}
union all by name
select * from {{ ref('converted_drags') }}
