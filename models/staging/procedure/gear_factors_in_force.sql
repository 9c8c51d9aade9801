select * from {{ ref('gear_factors') }}
where not {{ is_supplied('own_gear_factors') }}
union all by name
select * exclude (source_file, source_line, is_rejected) from {{ source('procedure', 'own_gear_factors') }}
