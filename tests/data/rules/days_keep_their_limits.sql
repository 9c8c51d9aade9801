-- day_verdicts carries the columns of day_screens, and the verdicts of day_cells.
-- depends_on: {{ ref('day_screens') }}, {{ ref('day_cells') }}

with cells as (
    select
        year,
        depth_band,
        area,
        count(*) as days_left
    from {{ ref('day_verdicts') }}
    where exclusion_reasons in ([], ['sparse_cell'])
    group by year, depth_band, area
),

checked as (
    select
        days.vessel_code,
        days.drag_date,
        settings.coast_boundary = 'browns_bank' and round(days.longitude, 9) < bank.below_longitude
        and round(days.depth_m, 9) > bank.above_depth_m as is_on_bank,
        round(60 * if(days.coast = 'west', days.latitude, days.longitude), 6) as arcmin,
        case
            when (days.coast is distinct from if(is_on_bank, bank.to_coast, divisions.coast))
                then 'Its coast is not that of its Division, or of Brown''s Bank.'
            {{ wrong_reasons('days.exclusion_reasons', {
                'no_surviving_drags': 'totals.surviving_drags = 0',
                'no_division_majority': 'totals.surviving_drags > 0 and totals.division is null',
                'other_division': 'totals.division is not null and divisions.coast is null',
                'company_not_listed': 'not totals.is_listed',
                'not_hake_target': 'not totals.is_hake_target',
                'zero_catch': 'greatest(totals.capensis_kg, totals.paradoxus_kg, totals.bycatch_kg, totals.other_kg) = 0',
                'excess_effort': 'round(totals.effort_min, 9) > limits.max_effort_min',
                'sparse_cell': 'cells.days_left <= rules.max_sparse_cell_days',
            }) }}
            when round(days.depth_m, 9) <= bands.above_m or round(days.depth_m, 9) > bands.up_to_m
                then 'Its depth is outside its depth band.'
            when
                arcmin < areas.lower_arcmin or arcmin > areas.upper_arcmin
                or arcmin = if(areas.includes_upper, areas.lower_arcmin, areas.upper_arcmin)
                then 'Its position is outside its area.'
            when (days.is_used is distinct from (days.exclusion_reasons = []))
                then 'A day must be used if it has no reason against it, and only then.'
        end as fault
    from {{ ref('day_verdicts') }} as days
    inner join {{ ref('day_totals') }} as totals
        on days.vessel_code = totals.vessel_code and days.drag_date = totals.drag_date
    left join {{ ref('divisions') }} as divisions on totals.division = divisions.division
    left join {{ ref('browns_bank') }} as bank on divisions.coast = bank.from_coast
    left join {{ ref('effort_limits') }} as limits on days.coast = limits.coast
    left join {{ ref('depth_bands') }} as bands on days.coast = bands.coast and days.depth_band = bands.depth_band
    left join {{ ref('fishing_areas') }} as areas on days.coast = areas.coast and days.area = areas.area
    left join cells on days.year = cells.year and days.depth_band = cells.depth_band and days.area = cells.area
    cross join {{ ref('rules_in_force') }} as rules
    cross join {{ ref('run_settings') }} as settings
)

select * exclude (is_on_bank, arcmin) from checked
where fault is not null
