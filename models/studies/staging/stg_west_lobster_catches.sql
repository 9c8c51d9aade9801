select * from {{ source('studies', 'west_lobster_catches') }}
