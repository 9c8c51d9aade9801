with coasts as (
    select distinct coast from {{ ref('divisions') }}
),

bins as (
    select
        coast,
        from_degrees,
        below_degrees,
        lag(below_degrees) over by_degrees as last_degrees,
        coalesce(lead(false) over by_degrees, true) as is_last
    from {{ ref('split_bins_in_force') }}
    window by_degrees as (partition by coast order by from_degrees nulls first)
),

gaps as (
    select
        coast,
        bool_or(
            from_degrees is distinct from last_degrees
            or (below_degrees is null) != is_last
            or from_degrees >= below_degrees
        ) as has_gap
    from bins
    group by coast
),

sizes as (
    select coast from {{ ref('split_sizes_in_force') }}
    group by coast
    having count(*) = 3
),

strata as (
    select * from {{ ref('depth_bands') }} inner join {{ ref('fishing_areas') }} using (coast)
)

select 'offshore_companies lists no company.' as problem
where exists (select 1 from coasts) and not exists (select 1 from {{ ref('companies_in_force') }})
union all
select 'gear_factors lists no gear.' as problem
where exists (select 1 from coasts) and not exists (select 1 from {{ ref('gear_factors_in_force') }})
union all
select 'split_sizes must have small, medium and large for the ' || coasts.coast || ' coast.' as problem
from coasts anti join sizes using (coast)
union all
select 'split_year_effects has no row for the ' || coast || ' coast.' as problem
from coasts anti join {{ ref('split_years_in_force') }} using (coast)
union all
select 'split_longshore_effects must cover the ' || coast || ' coast once, with a blank at either end.' as problem
from coasts left join gaps using (coast)
where gaps.has_gap is not false
union all
select format('stratum_areas has {}, {} on the {} coast, which is no stratum.', depth_band, area, coast) as problem
from {{ ref('areas_in_force') }}
anti join strata using (coast, depth_band, area)
union all
select 'stratum_areas has no stratum of the ' || coasts.coast || ' coast in the index.' as problem
from coasts
cross join {{ ref('rules_in_force') }} as rules
where not exists (
    select 1 from {{ ref('areas_in_force') }} as areas
    where areas.area_set = rules.area_set and areas.coast = coasts.coast and areas.is_in_index
)
