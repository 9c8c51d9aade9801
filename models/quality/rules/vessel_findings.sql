{{ config(materialized='table') }}

-- A vessel that logs in another unit stands apart from the fleet of the same year. One that moves to a company
-- that is not listed loses its days.

with by_vessel as (
    select
        vessel_code,
        year(drag_date) as year,
        count(*) as drags,
        min(source_file) as source_file,
        exp(avg(case when effort_min > 0 then ln(effort_min) end)) as effort_min,
        exp(avg(ln(nullif(depth_m, 0)))) as depth_m,
        sum(hake_kg) / count(*) as hake_kg,
        sum(bycatch_kg) / count(*) as bycatch_kg,
        sum(categories_kg) / nullif(sum(hake_kg), 0) as balance,
        -- One wrong drag cannot move these.
        median(nullif(hake_kg, 0)) as typical_kg,
        median(categories_kg / nullif(hake_kg, 0)) as typical_balance
    from (
        select
            *,
            small_kg + medium_kg + large_kg + pq_kg + ungraded_kg + fillet_kg as categories_kg
        from {{ ref('drags_in_force') }}
    )
    group by all
),

trips as (
    select
        drags.vessel_code,
        min(year(drags.drag_date)) as year,
        min(drags.source_file) as source_file,
        any_value(landings.landed_over_logged) as landed
    from {{ ref('drags_in_force') }} as drags
    inner join {{ ref('landing_screens') }} as landings on drags.landing_id = landings.landing_id
    where landings.landed_hake_kg > 0 and landings.logged_kg > 0
    group by drags.vessel_code, drags.landing_id
),

-- A wrong unit can itself make a day an outlier.
fishing as (
    select distinct
        vessel_code,
        year
    from {{ ref('day_verdicts') }}
    where list_has_all(['excess_effort', 'hake_cpue_outlier', 'bycatch_cpue_outlier'], exclusion_reasons)
),

-- The days that a vessel has lost after it was with a listed company.
unlisted as (
    select
        vessel_code,
        company_code,
        year
    from {{ ref('day_verdicts') }}
    qualify
        bool_or(is_used) over (partition by vessel_code order by drag_date)
        and exclusion_reasons = ['company_not_listed']
),

compared as (
    select  -- noqa: AM07
        *,
        value / nullif(median(value) over (partition by year, quantity), 0) as ratio
    from by_vessel unpivot (
        value for quantity in (effort_min, depth_m, hake_kg, bycatch_kg, balance, typical_kg, typical_balance)
    )
    union all by name
    select
        vessel_code,
        year,
        count(*) as drags,
        min(source_file) as source_file,
        'landed' as quantity,
        median(landed) / median(median(landed)) over (partition by year) as ratio
    from trips
    group by vessel_code, year
)

select
    checks.check_name,
    compared.vessel_code,
    list(cast(compared.year as integer) order by compared.year) as years,
    'vessel ' || compared.vessel_code as subject,
    arg_min(compared.source_file, compared.year) as source_file,
    median(compared.ratio) as observed,
    checks.lower as lower_limit,
    checks.upper as upper_limit,
    'cpue' as feeds,
    count(fishing.year) = 0 as has_no_effect
from compared
left join fishing using (vessel_code, year)
inner join {{ ref('quality_checks') }} as checks on checks.suite = 'vessels' and compared.quantity = checks.column_name
where
    compared.drags >= checks.min_rows
    and compared.ratio > 0
    and compared.ratio not between checks.lower and checks.upper
group by checks.check_name, checks.lower, checks.upper, compared.vessel_code
union all by name
-- The company's code is only in the subject and the name, which the report withholds.
select
    limits.check_name,
    'cpue' as feeds,
    list(distinct unlisted.vessel_code order by unlisted.vessel_code) as vessel_codes,
    list(distinct unlisted.year order by unlisted.year) as years,
    {{ vessel_names('vessel_codes') }} || ' of company ' || unlisted.company_code as subject,
    count(*) as observed
from unlisted
cross join {{ limits_of('moved_to_unlisted_company') }} as limits
group by limits.check_name, limits.min_rows, unlisted.company_code
having observed >= limits.min_rows
