with drags as (
    {% for model, is_rejected in [('stg_drags', 'false'), ('stg_rejected_drags', 'true')] %}
        select
            drag_id,
            source_file,
            source_line,
            vessel_code,
            drag_date,
            {{ is_rejected }} as is_rejected
        from {{ ref(model) }}
        {{ 'union all' if not loop.last }}
    {% endfor %}
)

select
    drags.* exclude (is_rejected),
    days.coast,
    days.year,
    days.has_sizes,
    if(drags.is_rejected, ['rejected_row'], days.exclusion_reasons) as exclusion_reasons,
    not drags.is_rejected and len(days.exclusion_reasons) = 0 as is_used,
    {{ is_demo() }} as is_demo
from drags
left join {{ ref('thesis_day_verdicts') }} as days
    on drags.vessel_code = days.vessel_code and drags.drag_date = days.drag_date
