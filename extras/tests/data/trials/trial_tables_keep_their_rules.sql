{{ broken_rules([
    'assessment_fits', 'trial_candidates', 'trial_statistics', 'trial_statistics_by_model', 'trial_run_statistics',
    'trial_models', 'alarm_power', 'trial_paths', 'trial_examples', 'projected_bounds', 'trial_notes',
    'rejected_rows', 'left_out',
]) }}
