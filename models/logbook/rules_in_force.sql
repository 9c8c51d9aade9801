-- The one row of rules for the logbooks and their index that this build's procedure uses.

select
    logbook.*,
    fit.* exclude (logbook_version)
from {{ ref('logbook_rules') }} as logbook
inner join {{ ref('index_rules') }} as fit on logbook.logbook_version = fit.logbook_version
inner join {{ ref('run_settings') }} as settings on logbook.logbook_version = settings.logbook_version
