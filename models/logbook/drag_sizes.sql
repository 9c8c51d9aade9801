-- Turns the hake of mapped landings into three sizes (Rademeyer and Glazer 2006, eqs. B1 to B5; Rademeyer
-- et al. 2010, section B1, steps 7 to 12), and screens each drag. PQ hake joins the large. Ungraded hake
-- follows the drag's sizes, and the dummy drag's ungraded and broken hake follows the drags' new totals.
-- Fillets come last, in a fixed mix. Mass given to an excluded drag leaves with it.

with with_pq as (
    select
        drags.*,
        landings.treatment,
        landings.exclusion_reasons as landing_reasons,
        landings.treatment = 'mapped' and not drags.has_sizes and drags.ungraded_kg > 0 as is_unsized,
        drags.large_kg + drags.pq_kg
        + if(landings.dne_pq_kg > 0, landings.dne_pq_kg * drags.large_kg / landings.large_kg, 0) as large_with_pq_kg,
        1 + landings.dne_unsized_kg / (landings.gradable_kg + landings.dne_pq_kg) as dummy_drag_factor,
        case
            when landings.treatment = 'recovered'
                then if(drags.logged_kg > 0, landings.landed_kg * drags.logged_kg / landings.logged_kg, 0)
        end as recovered_kg
    from {{ ref('drag_places') }} as drags
    inner join {{ ref('landing_screens') }} as landings on drags.landing_id = landings.landing_id
),

raised as (
    select
        *,
        case
            when treatment != 'mapped' or is_unsized then null
            when has_sizes then (1 + ungraded_kg / (small_kg + medium_kg + large_with_pq_kg)) * dummy_drag_factor
            else 0
        end as raising_factor
    from with_pq
)

select
    raised.* exclude (
        small_kg, medium_kg, large_kg, pq_kg, ungraded_kg, fillet_kg, categories_kg, logged_kg, has_sizes,
        landing_reasons, is_unsized, large_with_pq_kg, dummy_drag_factor, raising_factor
    ),
    raised.small_kg * raised.raising_factor + raised.fillet_kg * fillets.small_share as small_kg,
    raised.medium_kg * raised.raising_factor + raised.fillet_kg * fillets.medium_share as medium_kg,
    raised.large_with_pq_kg * raised.raising_factor + raised.fillet_kg * fillets.large_share as large_kg,
    case when raised.is_unsized then raised.ungraded_kg + raised.fillet_kg end as unsized_kg,
    raised.landing_reasons || {{ reasons({
        'unsized_hake': 'raised.is_unsized',
        'no_effort': 'raised.effort_min <= 0',
        'no_depth': 'raised.depth_m is null',
        'foreign_vessel': 'raised.vessel_code >= rules.first_foreign_vessel_code',
        'grid_out_of_range': 'raised.grid > rules.max_grid',
    }) }} as exclusion_reasons
from raised
cross join {{ ref('fillet_mix') }} as fillets
cross join {{ ref('rules_in_force') }} as rules
