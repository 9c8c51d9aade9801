-- The TAC step by step. Each working is arithmetic that gives the value beside it.
-- depends_on: {{ ref('tac_terms') }}

select
    row_number() over (order by position) as step,
    coalesce(species, 'both') as species,
    label as quantity,
    value,
    working
from tac_terms
where working is not null
order by step
