select record ->> 'problem' as problem
from {{ ref('cpue_fit') }}
where result = 'problems'
