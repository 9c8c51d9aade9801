select
    *,
    {{ trials_standing() }} as standing,
    {{ is_demo() }} as is_demo
from {{ python_result(ref('assessment_fit'), 'fits', added=['standing']) }}
