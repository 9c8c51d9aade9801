select * exclude (content) from {{ source('refresh', 'own_procedure') }}
