with from_series as (
    select
        species,
        sum(weight * slope) as trend,
        sum(level_weight * level) as level
    from {{ ref('tac_series') }}
    group by species
),

published as (
    select * from from_series unpivot (value for term in (trend, level))
    union all by name
    select
        species,
        'unconstrained_t' as term,
        unconstrained_t as value
    from {{ ref('tac_by_species') }}
    where unconstrained_t is not null
    union all by name
    -- A formula that has its own tac_t or limited_t ends with the term recommended_t.
    select
        if('recommended_t' in (select terms.term from {{ ref('tac_terms') }} as terms), 'recommended_t', 'tac_t')
            as term,
        tac.tac_t as value
    from {{ ref('tac_recommendation') }} as tac
)

select
    published.species,
    published.term,
    published.value as published_value,
    terms.value as value_of_term
from published
left join {{ ref('tac_terms') }} as terms
    on published.term = terms.term and published.species is not distinct from terms.species
where {{ differs('terms.value', 'published.value') }}
