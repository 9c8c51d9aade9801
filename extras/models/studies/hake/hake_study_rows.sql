-- What each coast's three models are fitted to. A day whose hake has no recorded size says nothing about any
-- size, so it is left out of the size models, where it would pass for a zero catch. Undeclared bycatch is shared out
-- over a trip by its hake, so a day takes its trip's rate (Glazer 1999, section 7.8).

with trips as (
    select
        vessel_code,
        drag_date,
        sum(sum(other_kg)) over trip as other_kg,
        sum(sum(greatest(effort_min, 0))) over trip as effort_min
    from {{ ref('drags_completed') }}
    group by vessel_code, drag_date, landing_id
    window trip as (partition by landing_id)
),

trip_rates as (
    select
        vessel_code,
        drag_date,
        sum(other_kg) / nullif(sum(effort_min), 0) as undeclared_kg_per_min
    from trips
    group by vessel_code, drag_date
),

days as (
    select
        days.*,
        trip_rates.undeclared_kg_per_min,
        vessels.length_m,
        vessels.propeller,
        case
            when vessels.length_m is not null then if(days.drag_date >= vessels.nozzle_date, 'present', 'absent')
        end as nozzle,
        {{ latitude_degree('days.latitude') }} as degree
    from {{ ref('thesis_day_verdicts') }} as days
    left join trip_rates on days.vessel_code = trip_rates.vessel_code and days.drag_date = trip_rates.drag_date
    left join {{ ref('stg_vessel_characteristics') }} as vessels on days.vessel_code = vessels.vessel_code
    where len(days.exclusion_reasons) = 0
)

{% for size, catch in {'all': 'hake_kg', 'small': 'small_kg', 'medium_large': 'medium_large_kg'}.items() %}
    select
        coast || '_{{ size }}' as dataset,
        year,
        season,
        depth_band,
        area,
        vessel_code,
        power_factor,
        bycatch_kg_per_min,
        effort_min as effort,
        {{ catch }} as catch_kg,
        {{ catch }} / effort_min as cpue,
        undeclared_kg_per_min,
        length_m,
        propeller,
        nozzle,
        degree
    from days
    {{ 'where has_sizes' if size != 'all' }}
    {{ 'union all' if not loop.last }}
{% endfor %}
