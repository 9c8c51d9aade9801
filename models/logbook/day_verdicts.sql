{{ config(materialized='view') }}

-- Each day with all its reasons, the last being a sparse cell. A day with none is used.

with judged as (
    select
        days.* exclude (exclusion_reasons),
        if(cells.is_sparse, list_append(days.exclusion_reasons, 'sparse_cell'), days.exclusion_reasons)
            as exclusion_reasons
    from {{ ref('day_outliers') }} as days
    left join {{ ref('fleet_cells') }} as cells
        on
            days.fleet = cells.fleet and days.year = cells.year
            and days.depth_band = cells.depth_band and days.area = cells.area
)

select
    *,
    len(exclusion_reasons) = 0 as is_used
from judged
