-- depends_on: {{ source('inputs', 'column_map') }}, {{ source('inputs', 'code_map') }}

{{ seed_or_own('robustness_trials', source('trials', 'robustness_trials')) }}
