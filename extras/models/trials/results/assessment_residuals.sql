select
    *,
    {{ is_demo() }} as is_demo
from {{ python_result(ref('assessment_fit'), 'residuals') }}
