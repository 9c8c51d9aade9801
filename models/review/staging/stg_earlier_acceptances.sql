select * from {{ source('refresh', 'earlier_acceptances') }}
