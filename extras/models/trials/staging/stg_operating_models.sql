-- depends_on: {{ source('inputs', 'column_map') }}, {{ source('inputs', 'code_map') }}

{{ seed_or_own('operating_models', source('trials', 'operating_models')) }}
