with weighed as (
    select
        catches.landing_id,
        sum(catches.mass_kg * codes.raising_factor) as live_kg
    from {{ source('inputs', 'landing_catches') }} as catches
    inner join {{ source('inputs', 'product_codes') }} as codes on catches.product_code = codes.product_code
    where codes.category != 'ignore' and catches.mass_kg > 0
    group by catches.landing_id
),

-- The hake in the drags of a mismatched landing is only the weights by which a recovery shares the landed hake.
parts as (
    select
        drags.landing_id,
        if(landings.is_mismatched, 0, {{ hake_columns().split() | join(' + ') }})
        + {{ non_hake_columns().split() | join(' + ') }} as live_kg
    from {{ ref('converted_drags') }} as drags
    inner join {{ ref('stg_landings') }} as landings on drags.landing_id = landings.landing_id
    union all
    select
        landing_id,
        if(is_mismatched, landed_hake_kg, dne_sized_kg + dne_fillet_kg + dne_pq_kg + dne_unsized_kg) as live_kg
    from {{ ref('stg_landings') }}
    union all
    select
        landing_id,
        live_kg
    from {{ ref('product_audit') }}
    where went_to in ('no_drags', 'no_hake_in_drags', 'dummy_drag_bycatch')
)

select
    weighed.landing_id,
    weighed.live_kg as weighed_kg,
    sum(parts.live_kg) as accounted_kg
from weighed
left join parts on weighed.landing_id = parts.landing_id
group by weighed.landing_id, weighed.live_kg
having {{ differs('accounted_kg', 'weighed_kg') }}
