select * from {{ source('refresh', 'input_files') }}
order by table_name, source_file
