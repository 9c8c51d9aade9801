select * exclude (is_rejected) from {{ source('inputs', 'metarule_decisions') }}
where not is_rejected
