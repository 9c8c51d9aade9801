-- Each survey's 1° bands along its coast (Rademeyer et al. 2010, Appendix C, Tables 1a and 1b), and whether each was
-- covered. A band is covered if it has a valid haul at any depth. A haul beyond the last band counts for that band.
-- A haul with no position could be anywhere, so it covers the largest band that is left.

with bands as (
    select
        coast,
        cast(left(degrees, 2) as integer) as band,
        sum(area_nm2) / sum(sum(area_nm2)) over (partition by coast) as area_share
    from {{ ref('survey_substrata') }}
    group by coast, band
),

ends as (
    select
        coast,
        min(band) as first_band,
        max(band) as last_band
    from bands
    group by coast
),

hauls as (
    select
        hauls.survey_id,
        hauls.haul_id,
        hauls.coast,
        case
            when hauls.coast = 'west' and abs(hauls.latitude) between region.from_latitude and region.to_latitude
                then least(greatest(floor(abs(hauls.latitude)), ends.first_band), ends.last_band)
            when hauls.coast = 'south' and hauls.longitude between region.from_longitude and region.to_longitude
                then least(greatest(floor(hauls.longitude), ends.first_band), ends.last_band)
        end as band
    from {{ ref('haul_screens') }} as hauls
    inner join ends on hauls.coast = ends.coast
    cross join {{ ref('survey_region') }} as region
    -- The user's own strata have no bands.
    where hauls.is_valid and not exists (select 1 from {{ ref('stg_survey_strata') }})
),

surveys as (
    select
        survey_id,
        coast,
        count(*) - count(band) as unplaced_hauls
    from hauls
    group by survey_id, coast
    having count(band) > 0
),

counted as (
    select
        surveys.survey_id,
        surveys.unplaced_hauls,
        bands.band,
        bands.area_share,
        list(hauls.haul_id) filter (where hauls.haul_id is not null) as haul_ids
    from surveys
    inner join bands on surveys.coast = bands.coast
    left join hauls on surveys.survey_id = hauls.survey_id and bands.band = hauls.band
    group by all
)

select
    survey_id,
    band,
    area_share,
    haul_ids is not null
    or row_number() over (partition by survey_id, haul_ids is null order by area_share desc) <= unplaced_hauls
        as is_covered,
    if(len(haul_ids) = 1 and unplaced_hauls = 0, haul_ids[1], null) as only_haul_id
from counted
