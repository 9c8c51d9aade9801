select
    table_name,
    source_file,
    source_line,
    column_name,
    format('{:.10g}', observed) as value,
    message as reason,
    finding,
    finding_key,
    status = 'accepted' as is_accepted
from {{ ref('findings') }}
where suite != 'notices' and status in ('failed', 'accepted')
order by table_name, source_file, source_line, finding_key
