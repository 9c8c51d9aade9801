with spatial as (
    select * from {{ python_result(ref('spatial_fit'), 'index', added=['official_value', 'vessels']) }}
),

vessels as (
    select
        'logbook' as source,
        year,
        if(grouping(coast) = 1, 'combined', coast) as coast_name,
        count(distinct vessel_code) as vessels
    from {{ ref('spatial_days') }}
    group by grouping sets ((year, coast), (year))
)

select
    spatial.*,
    official.value as official_value,
    vessels.vessels
from spatial
left join {{ ref('tac_observations') }} as official
    on
        official.source = if(spatial.source = 'logbook', 'cpue', 'survey')
        and spatial.species = official.species and spatial.coast = official.coast and spatial.year = official.year
        and spatial.season is not distinct from official.season
left join vessels
    on spatial.source = vessels.source and spatial.year = vessels.year and spatial.coast = vessels.coast_name
order by spatial.source, spatial.species, spatial.coast, spatial.year
