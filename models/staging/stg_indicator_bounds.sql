select * exclude (is_rejected) from {{ source('inputs', 'indicator_bounds') }}
where not is_rejected
