-- We have no chart of depths. So the grid is the cells that the data have ever visited, and each official stratum's
-- area is shared equally among its cells. The spatial and the official index then cover the same ground.

with visits as (
    select
        'logbook' as source,
        days.coast,
        days.depth_band,
        days.area,
        days.longitude,
        days.latitude,
        strata.weight as stratum_weight
    from {{ ref('spatial_days') }} as days
    inner join {{ ref('index_strata') }} as strata using (coast, depth_band, area)
    union all by name
    select
        'survey' as source,
        hauls.coast,
        hauls.stratum,
        hauls.longitude,
        hauls.latitude,
        hauls.depth_m,
        strata.area_nm2 as stratum_weight
    from {{ ref('spatial_hauls') }} as hauls
    -- If the strata were redrawn, the latest design gives the ground.
    inner join {{ ref('strata_in_force') }} as strata
        on {{ in_design('hauls', 'strata') }} and hauls.stratum = strata.stratum and strata.next_design_year is null
),

cells as (
    select
        visits.* exclude (longitude, latitude, depth_m),
        floor({{ rounded('visits.longitude / rules.cell_degrees') }}) as cell_column,
        floor({{ rounded('visits.latitude / rules.cell_degrees') }}) as cell_row,
        {{ rounded('avg(visits.longitude)') }} as longitude,
        {{ rounded('avg(visits.latitude)') }} as latitude,
        avg(visits.depth_m) as depth_m
    from visits
    cross join {{ ref('spatial_rules') }} as rules
    where visits.longitude is not null and visits.latitude is not null
    group by all
)

select
    * exclude (stratum_weight, cell_column, cell_row),
    stratum_weight / count(*) over (partition by source, coast, stratum, depth_band, area) as weight
from cells
order by all
