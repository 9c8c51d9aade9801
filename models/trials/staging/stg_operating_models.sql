{{ seed_or_own('operating_models', source('trials', 'operating_models')) }}
