select
    record_id,
    source_file,
    source_line,
    year,
    month,
    pull,
    effort,
    catch_kg,
    exclusion_reasons,
    len(exclusion_reasons) = 0 as is_used
from {{ ref('west_lobster_verdicts') }}
order by source_file, source_line
