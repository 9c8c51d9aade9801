select * from {{ source('refresh', 'rejected_rows') }}
order by table_name, source_file, source_line
