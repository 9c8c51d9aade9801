-- The refresh's own indices, to the first TAC's year. The fit takes the two coasts' CPUE, or their sum if it lacks
-- either, and the surveys that enter the TAC. Any other series is only simulated, for a candidate that reads it.

with usable as (
    select
        observed.* exclude (cv, missing_reason),
        concat_ws(
            '_', observed.coast,
            case
                when
                    (observed.coast, observed.season) not in (('west', 'summer'), ('south', 'autumn'))
                    then observed.season
            end,
            observed.source
        ) as series,
        ln(1 + coalesce(observed.cv, 0) ^ 2) as variance
    from {{ ref('tac_observations') }} as observed
    cross join {{ ref('trial_settings') }} as settings
    where observed.value > 0 and observed.species in ('paradoxus', 'capensis') and observed.year <= settings.tac_year
    qualify count(*) over (partition by observed.species, series) >= settings.min_index_years
)

select
    *,
    case
        when source = 'survey' then series in ('west_survey', 'south_survey')
        when bool_or(coast = 'combined') over of_cpue
            then (coast = 'combined') = (count(distinct coast) over of_cpue < 3)
        else true
    end as is_fitted
from usable
window of_cpue as (partition by species, source)
order by species, series, year
