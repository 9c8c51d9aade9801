{{ broken_rules([
    'study_catalogue', 'study_terms', 'borrowed_cells', 'bycatch_runs', 'delta_fractions', 'error_models',
    'iteration_limits', 'thesis_rules', 'thesis_coasts', 'thesis_thresholds', 'simulation_designs',
    'simulation_cases', 'simulation_rhos', 'thesis_simulation_tables', 'south_lobster_rules', 'south_lobster_years',
    'south_lobster_seasons', 'south_lobster_zones', 'south_lobster_bands', 'west_lobster_rules',
    'west_lobster_months', 'west_lobster_areas', 'study_variants', 'thesis_results', 'west_lobster_printed',
    'thesis_coefficients', 'thesis_printout', 'thesis_areas', 'hoopnet_cpue', 'hoopnet_terms',
    'thesis_replay_results',
]) }}
