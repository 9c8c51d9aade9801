select * from {{ source('refresh', 'changes_from_last_year') }}
