select
    'base' as scenario,
    'listed' as fleet,
    false as drops_zeros,
    delta_fraction,
    cast(null as double) as effort_step_min,
    area_set,
    cast(null as varchar) as excluded_area,
    'The procedure''s own index' as description
from {{ ref('rules_in_force') }}
union all by name
select
    scenarios.* replace (
        coalesce(scenarios.delta_fraction, own.delta_fraction) as delta_fraction,
        coalesce(scenarios.area_set, own.area_set) as area_set
    )
from {{ ref('scenarios') }} as scenarios
cross join {{ ref('rules_in_force') }} as own
