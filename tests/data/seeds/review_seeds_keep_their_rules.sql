{{ broken_rules([
    'published_cpue', 'published_surveys', 'published_sample_sizes', 'published_results', 'compared_papers',
    'comparison_rules', 'difference_causes', 'quality_checks', 'projection_bounds', 'readings', 'scenarios',
    'survey_cruises', 'published_offshore_sample_sizes',
]) }}
