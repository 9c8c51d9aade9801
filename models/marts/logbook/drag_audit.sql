-- Every input drag, with the reasons of its landing, itself and its day. One that the working group excluded never
-- reached those rules.

{% set as_logged = [
    'drag_id', 'source_file', 'source_line', 'landing_id', 'company_code', 'vessel_code', 'drag_date', 'latitude',
    'longitude', 'grid', 'target_species', 'effort_min', 'hake_kg', 'snoek_kg', 'horse_mackerel_kg', 'other_kg',
    'landing_date', 'division', 'logged_small_kg', 'logged_medium_kg', 'logged_large_kg', 'logged_pq_kg',
    'logged_ungraded_kg', 'logged_fillet_kg',
] + other_bycatches().split() %}

select
    {% for column in as_logged %}
        drags.{{ column }},
    {% endfor %}
    drags.year,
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
    len(drags.exclusion_reasons) = 0 and days.drag_date is null as is_used,
    drags.exclusion_reasons || coalesce(days.exclusion_reasons, []) as exclusion_reasons
from {{ ref('drag_species') }} as drags
left join {{ ref('day_verdicts') }} as days
    on drags.vessel_code = days.vessel_code and drags.drag_date = days.drag_date and not days.is_used
union all by name
select
    {% for column in as_logged %}
        drags.{{ column }},
    {% endfor %}
    cast(year(drags.drag_date) as integer) as year,
    false as is_used,
    ['excluded_by_decision'] as exclusion_reasons
from {{ ref('stg_drags') }} as drags
semi join {{ ref('excluded_drags') }} using (drag_id)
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
    ['rejected_row'] as exclusion_reasons
from {{ ref('stg_rejected_drags') }}
