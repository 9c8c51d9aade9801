select companies.company_code
from {{ ref('offshore_companies') }} as companies
inner join {{ ref('rules_in_force') }} as rules on companies.logbook_version = rules.logbook_version
