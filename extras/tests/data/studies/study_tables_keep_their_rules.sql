{{ broken_rules([
    'thesis_day_verdicts', 'study_status', 'study_index', 'study_coefficients', 'bycatch_iterations',
    'simulation_comparison', 'refined_simulation', 'hake_study_thresholds', 'hake_study_audit',
    'south_lobster_audit', 'west_lobster_audit', 'study_residuals', 'company_power', 'forcing_iterations',
    'thesis_comparison', 'rejected_rows',
]) }}
