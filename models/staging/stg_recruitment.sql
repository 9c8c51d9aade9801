select * exclude (is_rejected) from {{ source('inputs', 'recruitment') }}
where not is_rejected
