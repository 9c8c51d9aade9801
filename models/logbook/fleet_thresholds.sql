-- The thresholds of the 99% rule (Tables B3 and B4 of both procedures). Years that the procedure lists use its
-- published values. Other years, or all under quantile_source: computed, use the linearly interpolated
-- quantile of the days that pass the earlier screens.

with days as (
    select
        fleet,
        coast,
        year,
        count(*) as days,
        list_sort(list(hake_kg_per_min)) as hake_rates,
        list_sort(list(bycatch_kg_per_min)) as bycatch_rates
    from {{ ref('fleet_days') }}
    where len(exclusion_reasons) = 0
    group by fleet, coast, year
),

-- Written out because quantile_cont takes only a constant quantile, and this one is a seed value.
ranked as (
    select
        days.*,
        rules.logbook_version,
        fleets.quantile_source,
        1 + (days.days - 1) * rules.outlier_quantile as place,
        cast(floor(place) as bigint) as below,
        cast(ceil(place) as bigint) as above
    from days
    inner join {{ ref('fleets') }} as fleets on days.fleet = fleets.fleet
    cross join {{ ref('rules_in_force') }} as rules
)

select
    ranked.fleet,
    ranked.coast,
    ranked.year,
    ranked.days,
    if(ranked.quantile_source = 'published' and published.year is not null, 'published', 'computed') as source,
{% for catch in ['hake', 'bycatch'] %}
    published.{{ catch }}_kg_per_min as published_{{ catch }}_kg_per_min,
        {{ settled(
            'ranked.X_rates[ranked.below] + (ranked.place - ranked.below)
            * (ranked.X_rates[ranked.above] - ranked.X_rates[ranked.below])' | replace('X', catch)
        ) }} as computed_{{ catch }}_kg_per_min,
    if(source = 'published', published_{{ catch }}_kg_per_min, computed_{{ catch }}_kg_per_min)
        as max_{{ catch }}_kg_per_min{{ ',' if not loop.last }}
{% endfor %}
from ranked
left join {{ ref('thresholds_in_force') }} as published
    on
        ranked.logbook_version = published.logbook_version
        and ranked.coast = published.coast and ranked.year = published.year
