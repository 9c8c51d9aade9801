select * from {{ source('studies', 'south_lobster_sets') }}
