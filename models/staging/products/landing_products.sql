{{ config(materialized='table') }}

-- depends_on: {{ source('inputs', 'column_map') }}, {{ source('inputs', 'code_map') }}
-- Convert to real mass (Appendix B of both procedures): where each product of each landing goes. Its weighed mass is
-- shared among the drags in the ratio of their estimates, and raised to live mass. A product that no drag has goes to
-- the dummy drag. Before there were dummy drags, and always for `other`, it follows the drags' hake instead.
-- If the drags have a hake product that was not weighed, the codes are mismatched (Rademeyer et al. 2010, problem a).
-- A drag that is later excluded takes its share with it.

with estimates as (
    select
        drags.landing_id,
        catches.product_code,
        sum(catches.mass_kg) as estimated_kg
    from {{ source('inputs', 'drag_catches') }} as catches
    inner join {{ source('inputs', 'drags') }} as drags on catches.drag_id = drags.drag_id
    where drags.landing_id is not null
    group by all
),

landings as (
    select
        landing_id,
        cast(year(min(drag_date)) as integer) as year
    from {{ source('inputs', 'drags') }}
    where {{ is_by_product() }}
    group by landing_id
),

paired as (
    select
        landing_id,
        product_code,
        codes.category,
        codes.raising_factor,
        landings.year,
        weighed.source_file,
        weighed.source_line,
        coalesce(estimates.estimated_kg, 0) as estimated_kg,
        coalesce(weighed.mass_kg, 0) as weighed_kg,
        starts_with(codes.category, 'hake') as is_hake,
        landings.landing_id is not null as has_drags
    from estimates
    full join {{ source('inputs', 'landing_catches') }} as weighed using (landing_id, product_code)
    inner join {{ source('inputs', 'product_codes') }} as codes using (product_code)
    left join landings using (landing_id)
    where estimates.estimated_kg > 0 or weighed.mass_kg > 0
),

totals as (
    select
        landing_id,
        bool_or(weighed_kg > 0) as is_weighed,
        is_weighed and bool_or(is_hake and weighed_kg = 0) as is_mismatched,
        -- The live hake that the drags get by their own estimates.
        if(
            is_mismatched,
            sum(estimated_kg * raising_factor) filter (where is_hake),
            sum(weighed_kg * raising_factor) filter (where is_hake and estimated_kg > 0)
        ) as drags_hake_kg
    from paired
    group by landing_id
),

with_landing as (
    select * from paired
    inner join totals using (landing_id)
),

sorted as (
    select
        products.*,
        if(products.is_weighed, products.weighed_kg, products.estimated_kg) * products.raising_factor as live_kg,
        case
            when products.category = 'ignore' then 'ignored'
            when not products.has_drags then 'no_drags'
            when not products.is_weighed then 'estimates_kept'
            when products.is_hake and products.is_mismatched then 'mismatched'
            when products.weighed_kg = 0 then 'not_weighed'
            when products.estimated_kg > 0 then 'drags'
            when products.year < rules.first_dummy_drag_year or products.category = 'other'
                then if(products.drags_hake_kg > 0, 'drags_by_hake', 'no_hake_in_drags')
            when products.is_hake then 'dummy_drag'
            else 'dummy_drag_bycatch'
        end as went_to
    from with_landing as products
    cross join {{ ref('product_rules') }} as rules
)

select
    * exclude (has_drags, drags_hake_kg),
    if(category in ('hake', 'hake_broken'), 'hake_ungraded', category) || '_kg' as drag_column,
    case
        when went_to = 'drags' then live_kg / estimated_kg
        when went_to in ('estimates_kept', 'mismatched') then raising_factor
    end as per_estimated_kg,
    case when went_to = 'drags_by_hake' then live_kg / drags_hake_kg end as per_hake_kg
from sorted
