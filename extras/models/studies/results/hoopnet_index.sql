select
    *,
    'real data: Tables 43 to 47 of Glazer (1999)' as origin
from {{ python_result(ref('hoopnet_fit'), 'index', added=['origin']) }}
