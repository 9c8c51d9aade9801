{{ config(materialized='view') }}

-- Every day twice: as the procedure screens it, and with the company list lifted. The rules that follow
-- depend on which other days are left, so each fleet goes through them separately.

select
    'listed' as fleet,
    *
from {{ ref('day_screens') }}
union all
select
    'all' as fleet,
    * replace (list_filter(exclusion_reasons, lambda reason: reason != 'company_not_listed') as exclusion_reasons)
from {{ ref('day_screens') }}
