-- Each year's statistics with their limits.

with statistics as (
    select
        'drags' as suite,
        coalesce(column_name, 'drags') as subject,
        *
    from {{ ref('drag_statistics') }}
    union all by name
    select
        'drags' as suite,
        'drags' as subject,
        *
    from {{ ref('landing_statistics') }}
    union all by name
    select
        'vessel_days' as suite,
        'vessel-days' as subject,
        *
    from {{ ref('day_statistics') }}
    union all by name
    select
        'survey_hauls' as suite,
        replace(coast || ' ' || season || ' survey', 'unstated ', '') as subject,
        *
    from {{ ref('haul_statistics') }}
),

limited as (
    {{ limits_by_year('statistics') }}
)

select * from limited
