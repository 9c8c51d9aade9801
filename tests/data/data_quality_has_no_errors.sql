{{ config(group='review') }}

select message || ' [' || finding || ']' as problem
from {{ ref('findings') }}
where needs_fit and severity = 'error' and status = 'failed'
