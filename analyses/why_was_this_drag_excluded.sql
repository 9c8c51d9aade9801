-- Why was this drag excluded? One row per reason; a used drag has one row, with none.
-- Choose it with: set variable drag_id = '12345'.
-- depends_on: {{ ref('drag_audit') }} {{ ref('exclusion_reasons') }}

select
    drags.drag_id,
    drags.source_file,
    drags.source_line,
    drags.is_used,
    reasons.applies_to,
    reasons.reason,
    reasons.description
from drag_audit as drags
left join parameters.exclusion_reasons as reasons on list_contains(drags.exclusion_reasons, reasons.reason)
where drags.drag_id = cast(coalesce(getvariable('drag_id'), error('Set the variable drag_id.')) as varchar)
order by reasons.position
