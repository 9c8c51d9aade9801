select * from {{ source('refresh', 'rejected_rows') }}
