{{ seed_or_own('robustness_trials', source('trials', 'robustness_trials')) }}
