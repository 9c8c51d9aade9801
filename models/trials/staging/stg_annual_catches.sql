select * exclude (is_rejected) from {{ source('trials', 'annual_catches') }}
