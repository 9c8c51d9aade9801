-- A vessel that logs in another unit stands apart from the fleet of the same year.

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
        sum(small_kg + medium_kg + large_kg + pq_kg + ungraded_kg + fillet_kg) / nullif(sum(hake_kg), 0) as balance
    from {{ ref('drags_in_force') }}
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

compared as (
    select
        *,
        value / nullif(median(value) over (partition by year, quantity), 0) as ratio
    from by_vessel unpivot (value for quantity in (effort_min, depth_m, hake_kg, bycatch_kg, balance))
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
    checks.upper as upper_limit
from compared
inner join {{ ref('quality_checks') }} as checks on checks.suite = 'vessels' and compared.quantity = checks.column_name
where
    compared.drags >= checks.min_rows
    and compared.ratio > 0
    and compared.ratio not between checks.lower and checks.upper
group by checks.check_name, checks.lower, checks.upper, compared.vessel_code
