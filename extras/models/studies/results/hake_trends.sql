-- The West Coast's drags by year, before any exclusion but that of foreign vessels (Glazer 1999, chapter 6).

with drags as (
    select
        drags.* replace (greatest(drags.effort_min, 0) as effort_min),
        cast(year(coalesce(drags.landing_date, drags.drag_date)) as integer) as year,
        drags.is_hake_target and drags.depth_m not in (0, rules.unknown_depth_m) as has_depth,
        try_cast(drags.power_factor as double) as power
    from {{ ref('drags_completed') }} as drags
    inner join {{ ref('divisions') }} as divisions on drags.division = divisions.division
    cross join {{ ref('thesis_rules') }} as rules
    where divisions.coast = 'west' and drags.vessel_code < rules.first_foreign_vessel_code
)

select
    year,
    100 * sum(logged_kg) / nullif(sum(logged_kg + bycatch_kg + other_kg), 0) as hake_catch_pct,
    100 * sum(if(is_hake_target, effort_min, 0)) / nullif(sum(effort_min), 0) as directed_effort_pct,
    sum(depth_m * effort_min) filter (where has_depth) / nullif(sum(effort_min) filter (where has_depth), 0)
        as mean_depth_m,
    case
        when bool_and(power is not null) filter (where is_hake_target)
            then
                sum(logged_kg) filter (where is_hake_target)
                / nullif(sum(effort_min * power) filter (where is_hake_target), 0)
    end as historic_kg_per_min
from drags
group by year
order by year
