{{ rows_in_force('split_longshore_effects', source('procedure', 'own_split_longshore_effects')) }}
