-- The thresholds of the 99% rule. The thesis's years use Tables 25 and 30 of Glazer (1999). Other years, or all
-- under quantile_source: computed, use the quantile of the days that pass the earlier screens.

with days as (
    select
        coast,
        year,
        list_sort(list(hake_kg_per_min)) as hake_rates,
        list_sort(list(bycatch_kg_per_min)) as bycatch_rates
    from {{ ref('thesis_day_screens') }}
    where len(exclusion_reasons) = 0
    group by coast, year
)

select
    days.coast,
    days.year,
    if(printed.year is null, 'computed', 'published') as source,
{% for catch in ['hake', 'bycatch'] %}
    coalesce(
        printed.{{ catch }}_kg_per_min,
        {{ rounded(list_quantile('days.' ~ catch ~ '_rates', 'rules.outlier_quantile')) }}
    ) as max_{{ catch }}_kg_per_min{{ ',' if not loop.last }}
{% endfor %}
from days
cross join {{ ref('thesis_rules') }} as rules
cross join {{ ref('run_settings') }} as settings
left join {{ ref('thesis_thresholds') }} as printed
    on days.coast = printed.coast and days.year = printed.year and settings.quantile_source = 'published'
order by days.coast, days.year
