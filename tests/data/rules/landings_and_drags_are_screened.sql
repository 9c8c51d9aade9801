-- drag_sizes carries the columns of these two views.
-- depends_on: {{ ref('drags_completed') }}, {{ ref('drag_places') }}

with logged as (
    select
        landing_id,
        count(*) as drags,
        max(logged_small_kg + logged_medium_kg + logged_large_kg) > 0 as has_sizes,
        max(logged_large_kg) > 0 as has_large
    from {{ ref('drag_sizes') }}
    group by landing_id
),

landings as (
    select
        screens.landing_id,
        'all' as drag_id,
        case
            {{ wrong_reasons('screens.exclusion_reasons', {
                'landing_single_drag': 'logged.drags < rules.min_drags_per_landing',
                'landing_no_hake': 'rules.excludes_landings_without_hake and screens.logged_kg = 0',
            }) }}
            {{ wrong_reasons('screens.unmapped_reasons', {
                'landing_no_sized_hake': 'not logged.has_sizes',
                'landing_dne_fillets': 'screens.dne_fillet_kg > 0',
                'landing_dne_pq_no_large': 'screens.dne_pq_kg > 0 and not logged.has_large',
                'landing_dne_sized_hake': 'screens.dne_sized_kg > 0',
            }) }}
            when (screens.treatment = 'excluded') != (len(screens.exclusion_reasons) > 0)
                then 'A landing must be excluded if it has a reason, and only then.'
            when screens.treatment = 'mapped' and len(screens.unmapped_reasons) > 0
                then 'It is treated as mapped, but its hake cannot be traced to sizes.'
            when screens.treatment = 'recovered' and not rules.recovers_unmapped_landings
                then 'It is recovered, but this procedure recovers no landing.'
        end as fault
    from {{ ref('landing_screens') }} as screens
    inner join logged on screens.landing_id = logged.landing_id
    cross join {{ ref('rules_in_force') }} as rules
),

day_depths as (
    select
        vessel_code,
        drag_date,
        avg(depth_m) filter (where not is_depth_filled) as known_m
    from {{ ref('drag_sizes') }}
    group by vessel_code, drag_date
    having bool_or(is_depth_filled or depth_m is null)
),

drags as (
    select
        drags.landing_id,
        drags.drag_id,
        case
            {{ wrong_reasons('drags.exclusion_reasons', {
                'no_effort': 'drags.effort_min <= 0',
                'no_depth': 'drags.depth_m is null',
                'foreign_vessel': 'drags.vessel_code >= rules.first_foreign_vessel_code',
                'grid_out_of_range': 'drags.grid > rules.max_grid',
            }) }}
            when drags.treatment = 'excluded' and len(drags.exclusion_reasons) = 0
                then 'Its landing is excluded, but it is not.'
            when not drags.is_depth_filled and drags.depth_m in (0, rules.unknown_depth_m)
                then 'Its depth is the code for an unknown depth.'
            when
                (drags.is_depth_filled or drags.depth_m is null)
                and {{ differs_or_blank('drags.depth_m', 'day_depths.known_m') }}
                then 'Its depth was unknown, and is not the mean known depth of its day.'
        end as fault
    from {{ ref('drag_sizes') }} as drags
    left join day_depths on drags.vessel_code = day_depths.vessel_code and drags.drag_date = day_depths.drag_date
    cross join {{ ref('rules_in_force') }} as rules
)

select * from drags
where fault is not null
union all
select * from landings
where fault is not null
