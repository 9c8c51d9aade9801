-- depends_on: {{ source('inputs', 'column_map') }}, {{ source('inputs', 'code_map') }}

select * exclude (is_rejected) from {{ source('inputs', 'drags') }}
anti join {{ ref('excluded_drags') }} using (drag_id)
where not is_rejected
