select record ->> 'problem' as problem
from {{ result_rows(ref('cpue_fit'), 'problems') }}
