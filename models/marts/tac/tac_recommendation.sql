{% set added = ['change_pct', 'metarule_kind', 'metarule_tac_t', 'metarule_reason'] %}

with calculated as (
    select * from {{ python_result(ref('tac_calculation'), 'total', added) }}
)

select
    calculated.*,
    100 * (calculated.tac_t / calculated.previous_tac_t - 1) as change_pct,
    decisions.kind as metarule_kind,
    round(calculated.tac_t * (1 + if(decisions.kind = 'minimum', 1, -1) * decisions.percentage / 100))
        as metarule_tac_t,
    decisions.reason as metarule_reason
from calculated
left join {{ ref('stg_metarule_decisions') }} as decisions on calculated.tac_year = decisions.year
