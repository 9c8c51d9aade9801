-- How often each relative bycatch rate occurs on the West Coast: a day's rate over its year's mean, to three
-- decimals (Glazer 1999, Appendix B).

with relative_rates as (
    select bycatch_kg_per_min / nullif(avg(bycatch_kg_per_min) over (partition by year), 0) as relative_rate
    from {{ ref('thesis_day_verdicts') }}
    where coast = 'west' and len(exclusion_reasons) = 0
)

select
    round(relative_rates.relative_rate / rules.bycatch_resolution) * rules.bycatch_resolution as relative_rate,
    rules.bycatch_resolution as resolution,
    count(*) as days
from relative_rates
cross join {{ ref('thesis_rules') }} as rules
where relative_rates.relative_rate is not null
group by all
order by all
