select * exclude (is_rejected) from {{ source('inputs', 'drags') }}
where not is_rejected
