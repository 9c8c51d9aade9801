{{ config(materialized='view') }}

-- Every day once for each fleet. The rules that follow depend on which other days are left, so each fleet goes
-- through them separately.

select
    fleets.fleet,
    days.* exclude (boundary, is_offshore) replace (
        if(
            days.year >= fleets.adds_companies_from_year and (days.is_offshore or fleets.adds_any_company),
            list_filter(days.exclusion_reasons, lambda reason: reason != 'company_not_listed'),
            days.exclusion_reasons
        ) as exclusion_reasons
    )
from {{ ref('day_screens') }} as days
cross join {{ ref('fleets') }} as fleets
where days.boundary in ('both', fleets.coast_boundary)
