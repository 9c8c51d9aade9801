select
    *,
    {{ is_demo() }} as is_demo
from {{ ref('stg_rejected_rows') }}
order by table_name, source_file, source_line
