{{ config(materialized='table') }}

-- Drags and landings that are repeated, impossible, or at odds with each other.

with drags as (
    select
        source_file,
        source_line,
        vessel_code,
        drag_date,
        hake_kg,
        hash(
            vessel_code, effort_min, depth_m, latitude, longitude, start_time,
            hake_kg, hake_small_kg, hake_medium_kg, hake_large_kg, snoek_kg, horse_mackerel_kg
        ) as content
    from {{ ref('stg_logged_drags') }}
),

twinned as (
    select * from drags
    where (content, drag_date) in (
        select (others.content, others.drag_date) from drags as others
        group by others.content, others.drag_date
        having count(*) > 1
    )
),

-- Two drags of a day can be alike where the skipper averaged the day's catch. Two different pairs cannot.
days as (
    select
        drag_date,
        count(distinct content) > 1 as is_repeated,
        count(*) - count(distinct content) as extra_rows,
        min((source_file, source_line)) as first_row,
        arg_min(content, (source_file, source_line)) as content
    from twinned
    group by vessel_code, drag_date
    having max(hake_kg) > 0
),

repeats as (
    select
        cast(year(drag_date) as integer) as year,
        count(*) filter (where is_repeated) as repeated_days,
        sum(extra_rows) as extra_rows,
        arg_min((content, drag_date), first_row) as example
    from days
    group by all
)

select
    'repeated_drags' as check_name,
    'drags' as subject,
    'cpue' as feeds,
    repeats.year,
    arg_max(twinned.source_file, (twinned.source_file, twinned.source_line)) as source_file,
    arg_max(twinned.source_line, (twinned.source_file, twinned.source_line)) as source_line,
    any_value(repeats.extra_rows) as observed,
    any_value(repeats.repeated_days <= limits.upper) as could_be_real,
    format(
        '{} rows are the same as other rows, except for their drag_id. This one is the same as {}.',
        observed,
        arg_min(twinned.source_file || ', line ' || twinned.source_line, (twinned.source_file, twinned.source_line))
    ) as description
from repeats
inner join twinned on repeats.example = (twinned.content, twinned.drag_date)
cross join {{ limits_of('repeated_drags') }} as limits
group by repeats.year
{% for check_name, column in [('impossible_catch', 'hake_kg'), ('impossible_effort', 'effort_min')] %}
    union all by name
    select
        limits.check_name,
        logged.drag_id,
        logged.vessel_code,
        logged.drag_date,
        [cast(year(logged.drag_date) as integer)] as years,
        logged.source_file,
        logged.source_line,
        'cpue' as feeds,
        logged.{{ column }} as observed,
        limits.upper as upper_limit,
        -- A recovered landing's mass is shared by catch, so there even an excluded drag takes from the others.
        not logged.is_used
        {% if column == 'hake_kg' %}
            and not (
                logged.landing_treatment = 'recovered'
                and logged.landing_id in (select used.landing_id from {{ ref('landings_in_use') }} as used)
            )
        {% endif %} as has_no_effect
    from {{ ref('drag_audit') }} as logged
    semi join {{ ref('drags_in_force') }} using (source_file, source_line)
    cross join {{ limits_of(check_name) }} as limits
    where logged.{{ column }} > limits.upper
{% endfor %}
union all by name
select
    limits.check_name,
    landings.landing_id,
    [landings.year] as years,
    landings.source_file,
    landings.source_line,
    'cpue' as feeds,
    landings.landed_hake_kg as observed,
    -- Only a recovered landing's landed mass is used.
    landings.treatment != 'recovered'
    or landings.landing_id not in (select used.landing_id from {{ ref('landings_in_use') }} as used) as has_no_effect,
    format(
        'landed_hake_kg is {}, but the drags and the dummy drag of this landing hold {} kg.',
        {{ amount('landings.landed_hake_kg') }}, {{ amount('landings.held_kg') }}
    ) as description
from {{ ref('landing_screens') }} as landings
cross join {{ limits_of('landing_mismatch') }} as limits
where landings.logged_kg > 0 and landings.landed_over_logged not between limits.lower and limits.upper
