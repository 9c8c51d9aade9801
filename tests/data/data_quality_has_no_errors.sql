select
    format(
        '{} ({}, {}) is {:.6g}, {} its limit of {:.6g}. {}',
        check_name, subject, year, observed, if(observed < lower_limit, 'below', 'above'),
        if(observed < lower_limit, lower_limit, upper_limit), detail
    ) as problem
from {{ ref('data_quality') }}
where severity = 'error' and status = 'failed'
