-- The one row of logbook rules that this build's procedure uses.

select rules.*
from {{ ref('logbook_rules') }} as rules
inner join {{ ref('run_settings') }} as settings on rules.logbook_version = settings.logbook_version
