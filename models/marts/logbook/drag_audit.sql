-- Every input drag, with the reasons of its landing, itself and its day.

select
    drags.drag_id,
    drags.source_file,
    drags.source_line,
    drags.landing_id,
    drags.vessel_code,
    drags.drag_date,
    drags.year,
    drags.coast,
    drags.depth_m,
    drags.is_depth_filled,
    drags.effort_min,
    drags.hake_kg,
    drags.treatment as landing_treatment,
    drags.size_mix_from,
    drags.small_kg,
    drags.medium_kg,
    drags.large_kg,
    drags.capensis_kg,
    drags.paradoxus_kg,
    len(drags.exclusion_reasons) = 0 and days.drag_date is null as is_used,
    drags.exclusion_reasons || coalesce(days.exclusion_reasons, []) as exclusion_reasons,
    {{ is_demo() }} as is_demo
from {{ ref('drag_species') }} as drags
left join {{ ref('vessel_days') }} as days
    on drags.vessel_code = days.vessel_code and drags.drag_date = days.drag_date and not days.is_used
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
