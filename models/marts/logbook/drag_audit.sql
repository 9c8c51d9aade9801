-- Every input drag, with the reasons of its landing, itself and its day. One that the working group excluded never
-- reached those rules.

select
    logged.drag_id,
    logged.source_file,
    logged.source_line,
    logged.landing_id,
    logged.company_code,
    logged.vessel_code,
    logged.drag_date,
    cast(year(logged.drag_date) as integer) as year,
    logged.latitude,
    logged.longitude,
    logged.grid,
    logged.target_species,
    logged.effort_min,
    logged.hake_kg,
    {% for column in ['snoek_kg', 'horse_mackerel_kg', 'other_kg'] + other_bycatches().split() %}
        logged.{{ column }},
    {% endfor %}
    drags.coast,
    drags.depth_m,
    drags.is_depth_filled,
    drags.treatment as landing_treatment,
    drags.size_mix_from,
    drags.small_kg,
    drags.medium_kg,
    drags.large_kg,
    drags.capensis_kg,
    drags.paradoxus_kg,
    drags.drag_id is not null and len(drags.exclusion_reasons) = 0 and days.drag_date is null as is_used,
    if(
        drags.drag_id is null, ['excluded_by_decision'], drags.exclusion_reasons || coalesce(days.exclusion_reasons, [])
    ) as exclusion_reasons,
    {{ is_demo() }} as is_demo
from {{ ref('stg_drags') }} as logged
left join {{ ref('drag_species') }} as drags on logged.drag_id = drags.drag_id
left join {{ ref('day_verdicts') }} as days
    on logged.vessel_code = days.vessel_code and logged.drag_date = days.drag_date and not days.is_used
union all by name
select
    drag_id,
    source_file,
    source_line,
    landing_id,
    vessel_code,
    drag_date,
    cast(year(drag_date) as integer) as year,
    effort_min,
    hake_kg,
    false as is_used,
    ['rejected_row'] as exclusion_reasons,
    {{ is_demo() }} as is_demo
from {{ ref('stg_rejected_drags') }}
