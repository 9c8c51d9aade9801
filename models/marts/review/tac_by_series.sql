select
    *,
    {{ is_demo() }} as is_demo
from {{ python_result(ref('tac_analysis'), 'by_series') }}
