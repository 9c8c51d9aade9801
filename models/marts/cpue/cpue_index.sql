-- The fitted index, or the one that the user supplied. The reader refuses a folder with both.

select
    *,
    'glm' as origin,
    {{ is_demo() }} as is_demo
from {{ python_result(ref('cpue_fit'), 'index', added=['origin']) }}
union all by name
select
    * exclude (cv, source_file, source_line),
    sqrt(ln(1 + cv * cv)) as log_se,
    cpue_kg_per_min * exp(-1.959963984540054 * log_se) as lower_kg_per_min,
    cpue_kg_per_min * exp(1.959963984540054 * log_se) as upper_kg_per_min,
    'cpue_indices' as origin,
    case when cpue_kg_per_min is null then 'it is blank in cpue_indices' end as empty_reason,
    {{ is_demo() }} as is_demo
from {{ ref('stg_cpue_indices') }}
order by species, coast, year
