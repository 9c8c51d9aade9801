{{ config(group='review') }}

select message || ' [' || finding || ']' as problem
from {{ ref('input_findings') }}
where severity = 'error' and status = 'failed'
