{{ rows_in_force('split_sizes', source('procedure', 'own_split_sizes')) }}
