{{ rows_in_force('split_year_effects', source('procedure', 'own_split_year_effects')) }}
