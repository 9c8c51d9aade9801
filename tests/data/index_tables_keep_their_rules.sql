{{ broken_rules([
    'recovery_mixes', 'cpue_index', 'drag_audit', 'vessel_days', 'outlier_thresholds', 'survey_haul_audit',
    'survey_index', 'exclusion_audit', 'stg_landings', 'stg_survey_hauls', 'stg_catch_history', 'run_settings',
    'haul_screens', 'haul_densities',
]) }}
