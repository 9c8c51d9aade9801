-- The index that came before the GLM (Glazer 1999, section 17.3), from the real printed tables. Each method's CPUE is
-- weighted by area, over the areas that have it in every year, and divided by its mean. The thesis does not describe
-- its two ways of weighting by catch; these are each year's catches, and those of all the years.

with printed as (
    select * from {{ ref('west_lobster_printed') }}
),

rates as (
    select * from (
        select * from {{ ref('hoopnet_cpue') }}
        union all by name
        select
            year,
            area,
            'trap' as method,
            trap_kg_per_haul as cpue
        from printed
    )
    qualify count(*) over (partition by area, method) = (select count(distinct printed.year) from printed)
),

by_method as (
    select
        rates.year,
        rates.method,
        sum(rates.cpue * printed.area_km2) / avg(sum(rates.cpue * printed.area_km2)) over (partition by rates.method)
            as relative
    from rates
    inner join printed on rates.year = printed.year and rates.area = printed.area
    group by rates.year, rates.method
),

catches as (
    select
        year,
        method,
        sum(catch_t) as yearly_t,
        sum(sum(catch_t)) over (partition by method) as overall_t
    from printed unpivot (catch_t for method in (trap_t as trap, deck_boat_t as deck_boat, bakkie_t as bakkie))
    group by year, method
)

select
    year,
    {% for method in ['trap', 'deck_boat', 'bakkie'] %}
        max(relative) filter (where method = '{{ method }}') as {{ method }},
    {% endfor %}
    sum(relative * yearly_t) / sum(yearly_t) as by_yearly_catch,
    sum(relative * overall_t) / sum(overall_t) as by_overall_catch
from by_method
inner join catches using (year, method)
group by year
order by year
