select
    *,
    {{ is_demo() }} as is_demo
from {{ python_result(ref('tacs_without_exclusions'), 'effects') }}
