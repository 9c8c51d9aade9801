select * exclude (is_rejected) from {{ source('trials', 'tuning_targets') }}
