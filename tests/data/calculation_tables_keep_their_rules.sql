{{ broken_rules([
    'glm_coefficients', 'landing_audit', 'exclusion_summary', 'survey_stratum_index', 'tac_terms',
    'procedure_changes', 'tac_history', 'product_audit', 'estimate_audit',
]) }}
