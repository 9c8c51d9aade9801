select record ->> 'problem' as problem
from {{ result_rows(ref('study_results'), 'problems') }}
