-- Screens each vessel-day on its own merits (Rademeyer et al. 2010, sections B2 and B3; Appendix B of
-- Rademeyer and Glazer 2006), and gives it the GLM's factors. A day on Brown's Bank is a west coast day (section A4
-- of both). It has a row for each `boundary`, so that either reading can be followed; any other day has one for both.

with by_division as (
    select
        days.*,
        divisions.coast,
        bank.to_coast,
        days.capensis_kg + days.paradoxus_kg as hake_kg
    from {{ ref('day_totals') }} as days
    left join {{ ref('divisions') }} as divisions on days.division = divisions.division
    left join {{ ref('browns_bank') }} as bank
        on
            divisions.coast = bank.from_coast
            and {{ settled('days.longitude') }} < bank.below_longitude
            and {{ settled('days.depth_m') }} > bank.above_depth_m
),

readings as (
    select
        *,
        unnest(if(to_coast is null, ['both'], ['browns_bank', 'division'])) as boundary
    from by_division
),

placed as (
    select * exclude (to_coast) replace (if(boundary = 'browns_bank', to_coast, coast) as coast) from readings
),

days as (
    select
        *,
        {{ longshore_degrees('coast', 'latitude', 'longitude') }} as longshore_degrees
    from placed
)

select
    days.* exclude (longshore_degrees, is_listed),
    seasons.season,
    bands.depth_band,
    areas.area,
    cast(year(days.drag_date) as integer) as year,
    {{ settled('days.hake_kg / days.effort_min') }} as hake_kg_per_min,
    {{ settled('days.bycatch_kg / days.effort_min') }} as bycatch_kg_per_min,
    {{ reasons({
        'no_surviving_drags': 'days.surviving_drags = 0',
        'no_division_majority': 'days.surviving_drags > 0 and days.division is null',
        'other_division': 'days.division is not null and days.coast is null',
        'company_not_listed': 'not days.is_listed',
        'not_hake_target': 'not days.is_hake_target',
        'zero_catch': 'days.hake_kg + days.bycatch_kg + days.other_kg = 0',
        'excess_effort': settled('days.effort_min') ~ ' > limits.max_effort_min',
    }) }} as exclusion_reasons
from days
left join {{ ref('seasons') }} as seasons on month(days.drag_date) = seasons.month
left join {{ ref('effort_limits') }} as limits on days.coast = limits.coast
{{ join_depth_band_and_area('days') }}
