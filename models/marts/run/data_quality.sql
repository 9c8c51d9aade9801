select
    *,
    {{ is_demo() }} as is_demo
from {{ python_result(ref('quality_results'), 'results') }}
union all by name
select
    *,
    'notices' as suite,
    'warning' as severity,
    'failed' as status,
    {{ is_demo() }} as is_demo
from {{ ref('notices') }}
order by suite, subject, year, check_name
