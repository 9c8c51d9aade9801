-- depends_on: {{ source('inputs', 'column_map') }}, {{ source('inputs', 'code_map') }}

select * from {{ source('studies', 'west_lobster_catches') }}
