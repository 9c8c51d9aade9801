-- The drags that the reader accepted. A blank catch is 0, as on a daily tally.

select
    drag_id,
    landing_id,
    company_code,
    vessel_code,
    drag_date,
    landing_date,
    power_factor,
    effort_min,
    division,
    grid,
    depth_m,
    {{ with_minutes('longitude', 'longitude_minutes') }} as longitude,
    {{ with_minutes('abs(latitude)', 'latitude_minutes') }} as latitude,
    nullif(mesh_mm, 0) as mesh_mm,
    target_species,
    (target_species = 'hake') is true as is_hake_target,
    coalesce(hake_kg, 0) as hake_kg,
    coalesce(hake_small_kg, 0) as small_kg,
    coalesce(hake_medium_kg, 0) as medium_kg,
    coalesce(hake_large_kg, 0) as large_kg,
    coalesce(hake_pq_kg, 0) as pq_kg,
    coalesce(hake_ungraded_kg, 0) as ungraded_kg,
    coalesce(hake_fillet_small_kg, 0) + coalesce(hake_fillet_medium_kg, 0)
    + coalesce(hake_fillet_ungraded_kg, 0) as fillet_kg,
    -- The sizes again, for drag_audit. Allocation changes those above.
    {% for size in ['small', 'medium', 'large', 'pq', 'ungraded', 'fillet'] %}
        {{ size }}_kg as logged_{{ size }}_kg,
    {% endfor %}
    coalesce(snoek_kg, 0) as snoek_kg,
    coalesce(horse_mackerel_kg, 0) as horse_mackerel_kg,
    {% for column in other_bycatches().split() %}
        coalesce({{ column }}, 0) as {{ column }},
    {% endfor %}
    coalesce(snoek_kg, 0) + coalesce(horse_mackerel_kg, 0)
    {% for column in other_bycatches().split() %}
        + coalesce({{ column }}, 0)
    {% endfor %} as bycatch_kg,
    coalesce(other_kg, 0) as other_kg,
    source_file,
    source_line
from {{ ref('live_drags') }}
where not is_rejected
