with coast_sums as (
    select
        concat_ws(' ', paper, species, year) as subject,
        sum(if(coast = 'combined', -1, 1) * cpue_kg_per_min) as difference
    from {{ ref('published_cpue') }}
    group by paper, species, year
    having count(*) > 1
),

strata as (
    select
        concat_ws(' ', totals.coast, totals.stratum) as subject,
        totals.area_nm2,
        (
            select sum(cells.area_nm2) from {{ ref('survey_substrata') }} as cells
            where cells.coast = totals.coast and cells.stratum = totals.stratum
        ) as summed_nm2,
        totals.above_m,
        lag(totals.up_to_m, 1, 0) over (partition by totals.coast order by totals.above_m) as last_m
    from {{ ref('survey_depth_strata') }} as totals
),

years as (
    {% for name, key in [
        ('cpue_thresholds', 'logbook_version, coast'),
        ('split_year_effects', 'logbook_version, coast'),
        ('published_cpue', 'paper, species, coast'),
    ] %}
        select
            concat_ws(' ', '{{ name }}', {{ key }}) as subject,
            year
        from {{ ref(name) }}
        {{ 'union all' if not loop.last }}
    {% endfor %}
)

select 'published_cpue ' || subject || ': west and south do not add up to combined.' as problem
from coast_sums
where abs(difference) > 0.0015
union all
select 'survey_depth_strata ' || subject || ': its area is not the sum of its cells.' as problem
from strata
where {{ differs('summed_nm2', 'area_nm2') }}
union all
select 'survey_depth_strata ' || subject || ': it does not start where the last one stops.' as problem
from strata
where above_m != last_m
union all
select subject || ': a year is skipped.' as problem
from years
group by subject
having count(*) != max(year) - min(year) + 1
