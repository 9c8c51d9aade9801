-- The days that all_companies does not admit: one of their drags is of a company that is on neither list.

select distinct
    drags.vessel_code,
    drags.drag_date
from {{ ref('drag_species') }} as drags
anti join {{ ref('companies_in_force') }} using (company_code)
anti join {{ ref('stg_other_companies') }} using (company_code)
where len(drags.exclusion_reasons) = 0 and exists (select 1 from {{ ref('stg_other_companies') }})
