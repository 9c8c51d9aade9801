select * exclude (is_rejected) from {{ source('inputs', 'simulated_truth') }}
where not is_rejected
