select distinct unnest(exclusion_reasons) as reason
from {{ ref('drag_audit') }}
where not is_used
except
select reason from {{ ref('exclusion_reasons') }}
