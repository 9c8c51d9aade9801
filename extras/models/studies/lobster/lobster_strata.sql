-- The strata that each lobster index averages: seasons or months equally, and zones or areas by their size
-- (Glazer 1999, eqs. 41, 46 and 52).

with seasons as (
    select distinct
        season,
        interacting_season
    from {{ ref('south_lobster_seasons') }}
),

months as (
    select distinct month from {{ ref('west_lobster_months') }}
),

sized as (
    select
        'south_lobster_zone' as dataset,
        seasons.*,
        zones.zone,
        zones.area_km2 as size
    from seasons
    cross join {{ ref('south_lobster_zones') }} as zones
    union all by name
    select
        'south_lobster_grid' as dataset,
        *,
        1 as size
    from seasons
    union all by name
    select
        'west_lobster' as dataset,
        months.month,
        areas.area,
        areas.area_km2 as size
    from months
    cross join {{ ref('west_lobster_areas') }} as areas
)

select
    * exclude (size),
    size / sum(size) over (partition by dataset) as weight
from sized
