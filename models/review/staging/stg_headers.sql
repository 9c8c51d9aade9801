select * from {{ source('refresh', 'headers') }}
