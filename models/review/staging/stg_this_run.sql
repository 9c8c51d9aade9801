select * from {{ source('refresh', 'this_run') }}
