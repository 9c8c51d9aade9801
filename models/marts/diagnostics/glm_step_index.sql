select
    *,
    {{ is_demo() }} as is_demo
from {{ python_result(ref('cpue_diagnostics'), 'step_index') }}
