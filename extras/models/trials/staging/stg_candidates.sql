select * from {{ source('refresh', 'candidates') }}
