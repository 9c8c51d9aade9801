-- The size mix that the drags of a recovered landing borrow (Rademeyer et al. 2010, section B1): that of the
-- surviving mapped drags with hake in the same year, depth band, area and quarter, weighted by mass.
-- A cell with too few donors pools the areas, and then the quarters too. Failing that, it has no row.

with cells as (
    select
        year,
        depth_band,
        area,
        quarter,
        {% for size in ['small', 'medium', 'large'] %}
            sum({{ size }}_kg) filter (where len(exclusion_reasons) = 0) as {{ size }}_kg,
        {% endfor %}
        count(*) filter (where len(exclusion_reasons) = 0 and small_kg + medium_kg + large_kg > 0) as donors,
        bool_or(treatment = 'recovered') as is_needed
    from {{ ref('drag_sizes') }}
    group by year, depth_band, area, quarter
),

{% set poolings = {'cell': 'area, quarter', 'areas pooled': 'quarter', 'areas and quarters pooled': 'true'} %}
pools as (
    {% for pooling, kept in poolings.items() %}
        select
            year,
            depth_band,
            area,
            quarter,
            is_needed,
            {{ loop.index }} as preference,
            '{{ pooling }}' as pooling,
            sum(donors) over pool as donors,
            sum(small_kg) over pool as small_kg,
            sum(medium_kg) over pool as medium_kg,
            sum(large_kg) over pool as large_kg
        from cells
        window pool as (partition by year, depth_band, {{ kept }})
        {{ 'union all' if not loop.last }}
    {% endfor %}
)

select
    pools.year,
    pools.depth_band,
    pools.area,
    pools.quarter,
    pools.pooling,
    cast(pools.donors as integer) as donors,
    pools.small_kg / (pools.small_kg + pools.medium_kg + pools.large_kg) as small_share,
    pools.medium_kg / (pools.small_kg + pools.medium_kg + pools.large_kg) as medium_share,
    pools.large_kg / (pools.small_kg + pools.medium_kg + pools.large_kg) as large_share
from pools
cross join {{ ref('rules_in_force') }} as rules
where pools.is_needed and pools.donors >= rules.min_donor_drags
qualify
    row_number() over (partition by pools.year, pools.depth_band, pools.area, pools.quarter order by pools.preference)
    = 1
