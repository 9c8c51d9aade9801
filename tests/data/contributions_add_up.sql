select
    tac.tac_t - tac.previous_tac_t as change_t,
    (select sum(parts.contribution_t) from {{ ref('tac_contributions') }} as parts) as explained_t
from {{ ref('tac_recommendation') }} as tac
where tac.unconstrained_t is not null and {{ differs('tac.previous_tac_t + explained_t', 'tac.tac_t') }}
