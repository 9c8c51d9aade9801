{{ config(materialized='view') }}

-- The screened days of each fleet but the procedure's own. The rules that follow depend on which other days are left,
-- so each fleet goes through them separately.

select
    fleets.fleet,
    days.* replace (
        if(
            days.year >= fleets.adds_companies_from_year and inshore.vessel_code is null,
            list_filter(days.exclusion_reasons, lambda reason: reason != 'company_not_listed'),
            days.exclusion_reasons
        ) as exclusion_reasons
    )
from {{ ref('day_screens') }} as days
inner join {{ ref('fleets') }} as fleets on fleets.fleet = 'all'
left join {{ ref('inshore_days') }} as inshore
    on days.vessel_code = inshore.vessel_code and days.drag_date = inshore.drag_date
union all by name
select
    'quantile_source' as fleet,
    *
from {{ ref('day_screens') }}
union all by name
select
    'coast_boundary' as fleet,
    *
from {{ ref('other_boundary_days') }}
