select * exclude (is_rejected) from {{ source('studies', 'south_lobster_vessels') }}
where not is_rejected
