select * from {{ source('refresh', 'earlier_runs') }}
