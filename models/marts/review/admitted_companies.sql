select
    days.company_code,
    if(fleets.adds_any_company, 'every company, as other_companies was not given', 'other_companies') as admitted_by,
    min(days.year) as first_year,
    max(days.year) as last_year,
    count(*) as days,
    count(distinct days.vessel_code) as vessels
from {{ ref('fleet_glm_days') }} as days
inner join {{ ref('fleets') }} as fleets on days.fleet = fleets.fleet
anti join {{ ref('companies_in_force') }} as listed on days.company_code = listed.company_code
where days.fleet = 'all'
group by all
order by all
