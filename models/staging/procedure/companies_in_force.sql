{{ rows_in_force('offshore_companies', source('procedure', 'own_offshore_companies')) }}
