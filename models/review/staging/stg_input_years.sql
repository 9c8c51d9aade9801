select * from {{ source('refresh', 'input_years') }}
