select * from {{ source('refresh', 'input_files') }}
