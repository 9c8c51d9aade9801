select 'Scenario ' || scenario || ' has a missing or impossible value.' as problem
from {{ ref('scenarios') }}
where (
    fleet in ('listed', 'all') and drops_zeros is not null and coalesce(delta_fraction >= 0, true)
    and coalesce(effort_step_min > 0, true)
    and (area_set is null or area_set in (select sets.area_set from {{ ref('stratum_areas') }} as sets))
    and (excluded_area is null or excluded_area in (select areas.area from {{ ref('fishing_areas') }} as areas))
) is not true
union all
select 'No scenario may be called base. The procedure''s own δ and areas are in index_rules.' as problem
from {{ ref('scenarios') }}
where scenario = 'base'
