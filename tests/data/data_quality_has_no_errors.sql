select message || ' [' || finding || ']' as problem
from {{ ref('result_findings') }}
where severity = 'error' and status = 'failed'
