{{ broken_rules([
    'glm_term_distribution', 'residual_spread', 'sensitivity_tac', 'tac_left_out', 'tac_contributions',
    'tac_interval', 'sample_sizes', 'stratum_weights', 'exceptional_circumstances', 'alarms_by_year',
    'tac_influence', 'admitted_companies', 'published_comparison', 'next_year_tac', 'survey_haul_influence',
    'exclusion_effects', 'tac_by_series', 'index_news', 'left_out', 'rejected_rows', 'data_quality',
    'changes_since_last_run', 'suspect_values',
]) }}
