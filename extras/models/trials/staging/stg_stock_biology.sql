-- depends_on: {{ source('inputs', 'column_map') }}, {{ source('inputs', 'code_map') }}

{{ seed_or_own('stock_biology', source('trials', 'stock_biology')) }}
