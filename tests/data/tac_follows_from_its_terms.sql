with trends as (
    select
        species,
        sum(weight * slope) as trend
    from {{ ref('tac_series') }}
    group by species
),

by_hand as (
    select
        sum(
            if(
                terms.w = 0, 0,
                terms.w * terms.previous_catch_t
                * (1 + if(terms.trend is null, 0, terms.responsiveness * (trends.trend - terms.target)))
            )
            + if(
                terms.w = 1, 0,
                (1 - terms.w)
                * (terms.a_t + if(terms.level is null, 0, terms.b_t * (terms.level - 1) - terms.penalty_t))
            )
        ) as unconstrained_t
    from {{ ref('tac_by_species') }} as terms
    inner join trends on terms.species = trends.species
)

select
    published.unconstrained_t as published_t,
    by_hand.unconstrained_t as by_hand_t
from {{ ref('tac_recommendation') }} as published
cross join by_hand
where published.unconstrained_t is not null and {{ differs('by_hand.unconstrained_t', 'published.unconstrained_t') }}
