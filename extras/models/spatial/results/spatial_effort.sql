-- Where the fleet fished in each period. An area that it did not fish has a row too.

with days as (
    select * from {{ ref('spatial_days') }} as every_day
    inner join {{ ref('spatial_periods') }} as periods on periods.source = 'logbook' and every_day.year = periods.year
),

periods as (
    select distinct
        first_year,
        last_year
    from days
),

areas as (
    select distinct
        coast,
        area
    from days
),

places as (
    select * from periods
    cross join areas
)

select
    places.*,
    count(distinct days.vessel_code) as vessels,
    100 * coalesce(sum(days.effort_min), 0) / sum(sum(days.effort_min)) over (partition by places.first_year)
        as effort_pct
from places
left join days on places.first_year = days.first_year and places.coast = days.coast and places.area = days.area
group by places.first_year, places.last_year, places.coast, places.area
