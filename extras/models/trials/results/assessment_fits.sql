select
    *,
    {{ trials_standing() }} as standing
from {{ python_result(ref('assessment_fit'), 'fits', added=['standing']) }}
