select record ->> 'problem' as problem
from {{ ref('study_results') }}
where result = 'problems'
