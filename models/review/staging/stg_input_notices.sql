select * from {{ source('refresh', 'input_notices') }}
