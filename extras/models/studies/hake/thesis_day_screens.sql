-- Screens each vessel-day on its own merits (Glazer 1999, sections 9.1, 9.2, 10.2 and 12.1), and gives it the
-- GLM's factors. A day that lost a drag to the reader goes too, because that drag may have held the daily tally.

with spoilt as (
    select distinct
        vessel_code,
        drag_date
    from {{ ref('stg_rejected_drags') }}
),

days as (
    select
        days.*,
        divisions.coast,
        {{ longshore_degrees('divisions.coast', 'days.latitude', 'days.longitude') }} as longshore_degrees
    from {{ ref('thesis_day_totals') }} as days
    left join {{ ref('divisions') }} as divisions on days.division = divisions.division
)

select
    days.* exclude (longshore_degrees, is_listed, is_hake_target, has_negative_effort),
    seasons.season,
    bands.depth_band,
    areas.area,
    {{ rounded('days.hake_kg / nullif(days.effort_min, 0)') }} as hake_kg_per_min,
    {{ rounded('days.bycatch_kg / nullif(days.effort_min, 0)') }} as bycatch_kg_per_min,
    {{ reasons({
        'rejected_drag': 'spoilt.drag_date is not null',
        'foreign_vessel': 'days.vessel_code >= rules.first_foreign_vessel_code',
        'no_landing_date': 'days.year is null',
        'no_division_majority': 'days.division is null',
        'other_division': 'days.division is not null and days.coast is null',
        'company_not_listed': 'not days.is_listed',
        'not_hake_target': 'not days.is_hake_target',
        'no_depth': 'days.depth_m is null',
        'no_effort': 'days.effort_min = 0 or days.has_negative_effort',
        'zero_catch': 'days.hake_kg + days.bycatch_kg + days.other_kg = 0',
        'excess_effort': rounded('days.effort_min') ~ ' > coasts.max_effort_min',
    }) }} as exclusion_reasons
from days
cross join {{ ref('thesis_rules') }} as rules
left join spoilt on days.vessel_code = spoilt.vessel_code and days.drag_date = spoilt.drag_date
left join {{ ref('seasons') }} as seasons on month(days.drag_date) = seasons.month
left join {{ ref('thesis_coasts') }} as coasts on days.coast = coasts.coast
{{ join_depth_band_and_area('days') }}
