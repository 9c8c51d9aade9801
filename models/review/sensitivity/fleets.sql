-- The sets of days that are screened: the procedure's own, that with the other offshore companies added (Glazer and
-- Butterworth 2009), and one for each reading of the day rules taken the other way.

with own as (
    select
        'listed' as fleet,
        coast_boundary,
        quantile_source,
        cast(null as integer) as adds_companies_from_year,
        not exists (select 1 from {{ ref('stg_other_companies') }}) as adds_any_company
    from {{ ref('run_settings') }}
)

select * from own
union all
select own.* replace ('all' as fleet, rules.other_companies_from_year as adds_companies_from_year)
from own
cross join {{ ref('review_rules') }} as rules
{% for reading in ['coast_boundary', 'quantile_source'] %}
    union all
    select own.* replace (readings.reading as fleet, readings.alternative as {{ reading }})
    from own
    inner join {{ ref('readings_in_force') }} as readings on readings.reading = '{{ reading }}'
{% endfor %}
