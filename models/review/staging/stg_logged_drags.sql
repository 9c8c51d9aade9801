select * exclude (is_rejected) from {{ ref('live_drags') }}
anti join {{ ref('excluded_drags') }} using (drag_id)
where not is_rejected
