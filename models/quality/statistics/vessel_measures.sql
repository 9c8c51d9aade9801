-- Each vessel's year, in the measures that a wrong unit would move. A day's catch rate is corrected for its
-- depth band and area in that year, so that a vessel does not stand out for where it fished.

with days as (
    select
        vessel_code,
        company_code,
        year,
        hake_kg_per_min = 0 as is_empty,
        ln(nullif(hake_kg_per_min, 0)) as log_rate,
        log_rate - avg(log_rate) over (partition by year, depth_band, area)
        + avg(log_rate) over (partition by year) as catch_rate,
        ln(effort_min / surviving_drags) as effort,
        ln(depth_m) as depth,
        ln(nullif(bycatch_kg_per_min, 0)) as bycatch_rate
    from {{ ref('day_verdicts') }}
    where surviving_drags > 0 and is_hake_target
),

trips as (
    select
        vessel_code,
        landing_id,
        min(company_code) as company_code,
        cast(min(year(drag_date)) as integer) as year
    from {{ ref('drags_in_force') }}
    group by vessel_code, landing_id
),

cells as (
    {% for column, measure, quantity in [
        ('catch_rate', 'catch rate', 'mass time'), ('effort', 'effort for a drag', 'time'),
        ('depth', 'depth', 'length'), ('bycatch_rate', 'bycatch rate', 'mass time'),
    ] %}
        select
            '{{ measure }}' as measure,
            '{{ quantity }}' as quantity,
            vessel_code,
            year,
            mode(company_code order by company_code) as unit_group,
            avg({{ column }}) as value,
            var_samp({{ column }}) as variance,
            count({{ column }}) as records,
            count(*) filter (where is_empty) as empty_records
        from days
        group by vessel_code, year
        union all by name
    {% endfor %}
    -- A few landings of every vessel are mismatched, so this takes their median and their middle half.
    select
        'logged hake divided by landed hake' as measure,
        'mass' as quantity,
        trips.vessel_code,
        trips.year,
        mode(trips.company_code order by trips.company_code) as unit_group,
        -median(ln(landings.landed_over_logged)) as value,
        (2 * mad(ln(landings.landed_over_logged))) ^ 2 as variance,
        count(*) as records
    from trips
    inner join {{ ref('landing_screens') }} as landings on trips.landing_id = landings.landing_id
    where landings.landed_hake_kg > 0 and landings.logged_kg > 0
    group by trips.vessel_code, trips.year
)

select * rename (vessel_code as unit) from cells
