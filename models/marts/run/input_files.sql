select * from {{ ref('stg_input_files') }}
order by table_name, source_file
