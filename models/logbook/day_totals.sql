-- Adds each vessel's surviving drags up over the day (Appendix B of both procedures). Division, target and
-- mesh each need two thirds of the drags. Depth is averaged over all of them, and position over those in the
-- winning Division. Every vessel and date keeps a row, even if none of its drags survived.

{% set summed = [
    'effort_min', 'capensis_kg', 'paradoxus_kg', 'small_kg', 'medium_kg', 'large_kg',
    'snoek_kg', 'horse_mackerel_kg', 'bycatch_kg', 'other_kg',
] %}

with drags as not materialized (
    select * from {{ ref('drag_species') }}
    where len(exclusion_reasons) = 0
),

by_division as (
    select
        drags.vessel_code,
        drags.drag_date,
        drags.division,
        count(*) as drags,
        count(*) filter (where drags.is_hake_target) as hake_target_drags,
        min(drags.company_code) as company_code,
        bool_and(listed.company_code is not null) as is_listed,
        {% for column in summed %}
            sum(drags.{{ column }}) as {{ column }},
        {% endfor %}
        sum(drags.depth_m) as summed_depth_m,
        avg(drags.latitude) as latitude,
        avg(drags.longitude) as longitude
    from drags
    left join {{ ref('companies_in_force') }} as listed on drags.company_code = listed.company_code
    group by drags.vessel_code, drags.drag_date, drags.division
),

by_day as (
    select
        vessel_code,
        drag_date,
        sum(drags) as drags,
        max(drags) as leading_drags,
        sum(hake_target_drags) as hake_target_drags,
        min(company_code) as company_code,
        bool_and(is_listed) as is_listed,
        {% for column in summed %}
            sum({{ column }}) as {{ column }},
        {% endfor %}
        sum(summed_depth_m) / sum(drags) as depth_m,
        arg_max(division, drags) as division,
        arg_max(latitude, drags) as latitude,
        arg_max(longitude, drags) as longitude
    from by_division
    group by vessel_code, drag_date
),

by_mesh as (
    select
        vessel_code,
        drag_date,
        mesh_mm,
        count(*) as logged_drags,
        count(mesh_mm) filter (where len(exclusion_reasons) = 0) as votes
    from {{ ref('drag_species') }}
    group by vessel_code, drag_date, mesh_mm
),

all_days as (
    select
        vessel_code,
        drag_date,
        sum(logged_drags) as logged_drags,
        sum(votes) as voters,
        max(votes) as votes,
        arg_max(mesh_mm, votes) as mesh_mm
    from by_mesh
    group by vessel_code, drag_date
)

select
    all_days.vessel_code,
    all_days.drag_date,
    by_day.company_code,
    by_day.is_listed,
    by_day.depth_m,
    {% for column in summed %}
        by_day.{{ column }},
    {% endfor %}
    {% for column in ['division', 'latitude', 'longitude'] %}
        case
            when {{ two_thirds_majority('by_day.leading_drags', 'by_day.drags') }} then by_day.{{ column }}
        end as {{ column }},
    {% endfor %}
    cast(all_days.logged_drags as integer) as logged_drags,
    cast(coalesce(by_day.drags, 0) as integer) as surviving_drags,
    {{ two_thirds_majority('by_day.hake_target_drags', 'by_day.drags') }} as is_hake_target,
    case
        when all_days.votes > 0 and {{ two_thirds_majority('all_days.votes', 'all_days.voters') }} then all_days.mesh_mm
    end as mesh_mm
from all_days
left join by_day on all_days.vessel_code = by_day.vessel_code and all_days.drag_date = by_day.drag_date
cross join {{ ref('rules_in_force') }} as rules
