{% set added = ['against_tac_year', 'against_tac_t', 'is_previous_run', 'is_last_year', 'is_adopted'] %}

select
    steps.*,
    runs.tac_year as against_tac_year,
    runs.tac_t as against_tac_t,
    runs.is_previous_run,
    runs.is_last_year,
    runs.adopted_tac_t is not null as is_adopted
from {{ python_result(ref('tac_bridge'), 'steps', added) }} as steps
inner join {{ source('refresh', 'earlier_runs') }} as runs on steps.against_run_id = runs.run_id
order by steps.against_run_id, steps.position
