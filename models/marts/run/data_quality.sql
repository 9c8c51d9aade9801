select
    * exclude (needs_fit),
    {{ is_demo() }} as is_demo
from {{ ref('findings') }}
order by suite, subject, year, check_name, source_file, source_line, finding_key
