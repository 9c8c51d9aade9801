select
    *,
    {{ is_demo() }} as is_demo
from {{ python_result(ref('study_results'), 'reweighting') }}
