-- Each year's drags in a few figures that a wrong unit, a swapped column or a part load would move.

with drags as (
    select
        year(drag_date) as year,
        longitude,
        latitude,
        case when effort_min > 0 then effort_min end as effort_min,
        nullif(hake_kg, 0) as hake_kg,
        nullif(depth_m, 0) as depth_m,
        nullif(small_kg + medium_kg + large_kg, 0) as sized_kg,
        small_kg / sized_kg as small_share,
        large_kg / sized_kg as large_share,
        case when hake_kg > 0 then sized_kg is null end as is_unsized,
        least(10, (sized_kg + pq_kg + ungraded_kg + fillet_kg) / nullif(hake_kg, 0)) as balance
    from {{ ref('drags_in_force') }}
),

-- Minutes read as decimals leave the top two fifths of each degree empty.
fractions as (
    {% for column in ['latitude', 'longitude'] %}
        select
            year,
            '{{ column }}' as column_name,
            cast(floor(100 * ({{ column }} % 1) + 1e-6) as integer) as hundredth,
            count(*) as drags
        from drags
        group by all
        {{ 'union all' if not loop.last }}
    {% endfor %}
),

masses as (
    select
        year,
        column_name,
        count(*) as sample,
        exp(avg(ln(value))) as observed
    from (
        select
            year(drag_date) as year,
            columns('_kg$')
        from {{ ref('stg_logged_drags') }}
    ) unpivot (value for column_name in (columns('_kg$')))
    where value > 0
    group by year, column_name
)

select
    year,
    {{ statistics([
        ['year', 'rows'], ['hake_kg', 'median'], ['hake_kg', 'p10'],
        ['effort_min', 'median'], ['effort_min', 'p10'], ['latitude', 'median'], ['longitude', 'median'],
        ['depth_m', 'median'], ['depth_m', 'p10'], ['depth_m', 'p90'], ['is_unsized', 'mean'],
        ['small_share', 'mean'], ['large_share', 'mean'],
        ['balance', 'mean', 'case when hake_kg > 0 and sized_kg > 0 then balance end'],
    ]) }}
from drags
group by year
union all by name
select
    year,
    column_name,
    'is_whole_degree' as quantity,
    'mean' as statistic,
    sum(drags) as sample,
    sum(if(hundredth = 0, drags, 0)) / sum(drags) as observed
from fractions
group by all
union all by name
select
    year,
    column_name,
    'is_high_fraction' as quantity,
    'mean' as statistic,
    sum(drags) as sample,
    sum(if(hundredth > 60, drags, 0)) / sum(drags) as observed
from fractions
group by all
having count(*) filter (where hundredth <= 60) > 30
union all by name
select
    year,
    column_name,
    'any_mass' as quantity,
    'geometric mean' as statistic,
    sample,
    observed
from masses
