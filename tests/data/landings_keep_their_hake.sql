with allocated as (
    select
        landing_id,
        coalesce(sum(small_kg + medium_kg + large_kg), 0) + coalesce(sum(unsized_kg), 0) as allocated_kg
    from {{ ref('drag_species') }}
    group by landing_id
),

expected as (
    select
        landing_id,
        if(treatment = 'recovered', landed_kg, categories_kg + dne_pq_kg + dne_unsized_kg) as expected_kg
    from {{ ref('landing_screens') }}
    where treatment != 'excluded'
)

select
    expected.landing_id,
    expected.expected_kg,
    allocated.allocated_kg
from expected
left join allocated on expected.landing_id = allocated.landing_id
where {{ differs('allocated.allocated_kg', 'expected.expected_kg') }}
