select * exclude (is_rejected) from {{ source('studies', 'south_lobster_landings') }}
where not is_rejected
