select
    year,
    exclusion_reasons[1] as reason,
    count(*) as drags,
    coalesce(sum(hake_kg), 0) as hake_kg
from {{ ref('drag_audit') }}
where not is_used
group by year, reason
order by year, reason
