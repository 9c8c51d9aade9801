with drags as (
    {% for model, is_rejected in [('stg_drags', 'false'), ('stg_rejected_drags', 'true')] %}
        select
            drag_id,
            source_file,
            source_line,
            vessel_code,
            drag_date,
            drag_id in (select excluded.drag_id from {{ ref('excluded_drags') }} as excluded) as is_excluded,
            {{ is_rejected }} as is_rejected
        from {{ ref(model) }}
        {{ 'union all' if not loop.last }}
    {% endfor %}
)

select
    drags.* exclude (is_rejected, is_excluded),
    days.coast,
    days.year,
    days.has_sizes,
    case
        when drags.is_rejected then ['rejected_row']
        when drags.is_excluded then ['excluded_by_decision']
        else days.exclusion_reasons
    end as exclusion_reasons,
    not drags.is_rejected and not drags.is_excluded and len(days.exclusion_reasons) = 0 as is_used
from drags
left join {{ ref('thesis_day_verdicts') }} as days
    on drags.vessel_code = days.vessel_code and drags.drag_date = days.drag_date
