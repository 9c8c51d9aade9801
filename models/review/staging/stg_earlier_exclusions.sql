select * from {{ source('refresh', 'earlier_exclusions') }}
