select * from {{ source('refresh', 'previous_indices') }}
