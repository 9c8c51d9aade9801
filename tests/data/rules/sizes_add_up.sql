-- drag_species carries the columns of drag_sizes.
-- depends_on: {{ ref('drag_sizes') }}

{% set sizes = ['small', 'medium', 'large'] %}

with drags as (
    select
        drags.*,
        drags.logged_small_kg + drags.logged_medium_kg + drags.logged_large_kg + drags.logged_pq_kg
        + drags.logged_ungraded_kg + drags.logged_fillet_kg as in_categories_kg,
        round(drags.hake_kg - in_categories_kg, 9) as excess_kg,
        drags.logged_ungraded_kg
        + if(excess_kg > rules.rounding_kg, drags.hake_kg - in_categories_kg, 0) as to_grade_kg,
        if(excess_kg < -rules.rounding_kg, in_categories_kg, drags.hake_kg) as reconciled_kg,
        drags.small_kg + drags.medium_kg + drags.large_kg as sizes_kg,
        rules.min_donor_drags
    from {{ ref('drag_species') }} as drags
    cross join {{ ref('rules_in_force') }} as rules
    where len(drags.exclusion_reasons) = 0
),

-- Eq. B1 gives the graded hake. Eqs. B2 to B5 add the drag's ungraded hake, and its share of the dummy drag's.
expected as (
    select
        drags.*,
        drags.logged_small_kg as graded_small_kg,
        drags.logged_medium_kg as graded_medium_kg,
        drags.logged_large_kg + drags.logged_pq_kg
        + coalesce(landings.dne_pq_kg * drags.logged_large_kg / nullif(landings.large_kg, 0), 0) as graded_large_kg,
        graded_small_kg + graded_medium_kg + graded_large_kg as graded_kg,
        graded_kg + drags.to_grade_kg as own_kg,
        own_kg + landings.dne_unsized_kg * own_kg / (landings.gradable_kg + landings.dne_pq_kg) as allocated_kg,
        coalesce(landings.landed_kg * drags.reconciled_kg / nullif(landings.logged_kg, 0), 0) as share_of_landed_kg
    from drags
    inner join {{ ref('landing_screens') }} as landings on drags.landing_id = landings.landing_id
),

checked as (
    select
        drags.drag_id,
        {% for size in sizes %}
            {{ '+' if not loop.first }} drags.{{ size }}_kg
            / (1 + exp(curves.{{ size }}_slope_per_m * (drags.depth_m - curves.{{ size }}_midpoint_m)))
        {% endfor %} as split_capensis_kg,
        case
            when drags.treatment = 'mapped' and drags.graded_kg = 0 and drags.to_grade_kg > 0
                then 'It is kept, but it has ungraded hake and no sizes to spread that over.'
            {% for size in sizes %}
                when
                    drags.treatment = 'mapped' and {{ differs(
                        'drags.X_kg' | replace('X', size),
                        '(coalesce(drags.allocated_kg * drags.graded_X_kg / nullif(drags.graded_kg, 0), 0)
                        + drags.logged_fillet_kg * fillets.X_share)' | replace('X', size)
                    ) }}
                    then 'Its {{ size }} hake is not what eqs. B1 to B5 and the fillet mix give.'
                when
                    drags.treatment = 'recovered' and {{ differs(
                        'drags.X_kg' | replace('X', size),
                        'coalesce(drags.share_of_landed_kg * mixes.X_share, 0)' | replace('X', size)
                    ) }}
                    then 'Its {{ size }} hake is not its share of the landed hake, in the mix of its cell.'
            {% endfor %}
            when
                drags.treatment = 'recovered' and drags.share_of_landed_kg > 0
                and (mixes.donors >= drags.min_donor_drags) is not true
                then 'It is recovered, but its size mix has too few donors.'
            when {{ differs('drags.capensis_kg + drags.paradoxus_kg', 'drags.sizes_kg') }}
                then 'Its two species do not add up to its three sizes.'
            when {{ differs('drags.capensis_kg', 'split_capensis_kg') }}
                then 'Its capensis is not what eq. A1 gives at its depth and position.'
        end as fault
    from expected as drags
    cross join {{ ref('fillet_mix') }} as fillets
    left join {{ ref('recovery_mixes') }} as mixes
        on
            drags.year = mixes.year and drags.depth_band = mixes.depth_band
            and drags.area = mixes.area and drags.quarter = mixes.quarter
    left join {{ ref('split_curves') }} as curves
        on
            drags.coast = curves.coast and drags.year = curves.year
            and drags.longshore_degrees >= coalesce(curves.from_degrees, '-infinity')
            and drags.longshore_degrees < coalesce(curves.below_degrees, 'infinity')
)

select
    drag_id,
    fault
from checked
where fault is not null
