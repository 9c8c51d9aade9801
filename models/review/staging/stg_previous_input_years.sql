select * from {{ source('refresh', 'previous_input_years') }}
