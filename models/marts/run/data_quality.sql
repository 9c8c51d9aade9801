select * exclude (needs_fit)
from {{ ref('findings') }}
order by suite, subject, year, check_name, source_file, source_line, finding_key
