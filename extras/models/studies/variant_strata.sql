-- The other sets of strata that a variant's index can sum, each under a name (Glazer 1999, eqs. 6 to 8, sections 7.7,
-- 7.8 and 16.4.3). The thesis prints no areas for its finer latitudes, so the surveys' one-degree cells stand in.

with deep as (
    select
        depth_band,
        area,
        area_nm2 as size
    from {{ ref('thesis_areas') }}
    where coast = 'west'
),

zones as (
    select
        zone,
        area_km2 as size
    from {{ ref('south_lobster_zones') }}
),

seasons as (
    select distinct season from {{ ref('seasons') }}
),

months as (
    select distinct
        month_group,
        interacting_month
    from {{ ref('south_lobster_seasons') }}
),

quarters as (
    select distinct
        season,
        interacting_season
    from {{ ref('south_lobster_seasons') }}
),

sized as (
    select
        'west_reference' as dataset,
        *
    from deep
    where depth_band = 'west 201-300 m' and area = '31S to 33S'
    union all by name
    select
        'west_every_depth' as dataset,
        *
    from (
        select * from deep
        union all
        select * from {{ ref('thesis_shallow_areas') }}
    )
    union all by name
    select
        'west_by_season' as dataset,
        *
    from deep
    cross join seasons
    union all by name
    select
        'west_by_degree' as dataset,
        bands.depth_band,
        {{ latitude_degree("cast(split_part(cells.degrees, '-', 2)[:2] as double)") }} as degree,
        sum(cells.area_nm2) as size
    from {{ ref('survey_substrata') }} as cells
    inner join {{ ref('depth_bands') }} as bands
        on cells.coast = bands.coast and cast(split_part(cells.stratum, '-', 1) as integer) = bands.above_m + 1
    semi join deep on bands.depth_band = deep.depth_band
    group by all
    union all by name
    select
        'zone_by_month' as dataset,
        *
    from zones
    cross join months
    union all by name
    select
        'zone_without_seas4' as dataset,
        *
    from zones
    cross join quarters
    where quarters.season != 'seas4'
)

select
    * exclude (size),
    size / sum(size) over (partition by dataset) as weight
from sized
where size > 0
