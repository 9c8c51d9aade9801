{{ broken_rules([
    'stratum_areas', 'glm_terms', 'index_rules', 'logbook_rules', 'fillet_mix', 'offshore_companies',
    'cpue_thresholds', 'effort_limits', 'divisions', 'coast_extents', 'depth_bands', 'fishing_areas', 'seasons',
    'exclusion_reasons', 'split_sizes', 'split_year_effects', 'split_longshore_effects', 'survey_depth_strata',
    'gear_factors', 'procedures', 'series_weights', 'tuning_parameters', 'formula_terms',
]) }}
