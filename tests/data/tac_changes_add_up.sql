select
    changes.against_run_id,
    any_value(changes.against_tac_t) + sum(changes.change_t) as reached_t,
    any_value(own.tac_t) as tac_t
from {{ ref('tac_change') }} as changes
cross join {{ ref('tac_recommendation') }} as own
group by changes.against_run_id
having {{ differs('reached_t', 'any_value(own.tac_t)') }}
