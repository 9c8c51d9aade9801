select * from {{ source('refresh', 'unread') }}
