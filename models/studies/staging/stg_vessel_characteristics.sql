select * exclude (is_rejected) from {{ source('studies', 'vessel_characteristics') }}
where not is_rejected
