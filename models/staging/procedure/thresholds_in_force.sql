{{ rows_in_force('cpue_thresholds', source('procedure', 'own_cpue_thresholds')) }}
