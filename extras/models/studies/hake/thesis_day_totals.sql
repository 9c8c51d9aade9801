{{ config(materialized='view') }}

-- Adds each vessel's drags up over the day (Glazer 1999, section 9.1). No drag is screened first. Division and
-- target each need two thirds of the drags. Depth is the mean of the known depths, and position that of the
-- winning Division's drags. The year is the landing's, as in the thesis's program.

{% set summed = ['effort_min', 'hake_kg', 'small_kg', 'medium_large_kg', 'bycatch_kg', 'other_kg'] %}

with drags as (
    select
        drags.* exclude (depth_m, hake_kg, power_factor),
        drags.logged_kg as hake_kg,
        drags.medium_kg + drags.large_kg + drags.pq_kg as medium_large_kg,
        nullif(nullif(drags.depth_m, 0), rules.unknown_depth_m) as depth_m,
        try_cast(drags.power_factor as double) as power_factor,
        companies.company_code is not null as is_listed,
        count(*) over (partition by drags.vessel_code, drags.drag_date, drags.division) as division_drags,
        count(*) over (partition by drags.vessel_code, drags.drag_date) as day_drags
    from {{ ref('drags_completed') }} as drags
    cross join {{ ref('thesis_rules') }} as rules
    left join {{ ref('offshore_companies') }} as companies
        on rules.company_list = companies.logbook_version and drags.company_code = companies.company_code
)

select
    drags.vessel_code,
    drags.drag_date,
    cast(count(*) as integer) as drags,
    cast(year(min(drags.landing_date)) as integer) as year,
    bool_and(drags.is_listed) as is_listed,
    bool_or(drags.effort_min < 0) as has_negative_effort,
    avg(drags.depth_m) as depth_m,
    avg(drags.power_factor) as power_factor,
    {% for column in summed %}
        sum(drags.{{ column }}) as {{ column }},
    {% endfor %}
    {% for column, summary in {'division': 'min', 'latitude': 'avg', 'longitude': 'avg'}.items() %}
        {{ summary }}(drags.{{ column }}) filter (
            where {{ two_thirds_majority('drags.division_drags', 'drags.day_drags') }}
        ) as {{ column }},
    {% endfor %}
    {{ two_thirds_majority('count(*) filter (where drags.is_hake_target)', 'count(*)') }} as is_hake_target
from drags
cross join {{ ref('thesis_rules') }} as rules
group by drags.vessel_code, drags.drag_date, rules.majority_numerator, rules.majority_denominator
