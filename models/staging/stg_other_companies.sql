select company_code from {{ source('inputs', 'other_companies') }}
where not is_rejected
