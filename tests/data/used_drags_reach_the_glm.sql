with drags as (
    select
        year,
        sum(effort_min) as effort_min,
        sum(paradoxus_kg) as paradoxus_kg,
        sum(capensis_kg) as capensis_kg
    from {{ ref('drag_audit') }}
    where is_used
    group by year
),

days as (
    select
        year,
        sum(effort_min) as effort_min,
        sum(paradoxus_kg_per_min * effort_min) as paradoxus_kg,
        sum(capensis_kg_per_min * effort_min) as capensis_kg
    from {{ ref('glm_days') }}
    group by year
)

select
    drags as in_drags,
    days as in_glm
from drags
full join days on drags.year = days.year
where
    {{ differs('days.effort_min', 'drags.effort_min') }}
    or {{ differs('days.paradoxus_kg', 'drags.paradoxus_kg') }}
    or {{ differs('days.capensis_kg', 'drags.capensis_kg') }}
