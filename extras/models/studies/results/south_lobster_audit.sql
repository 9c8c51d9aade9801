select
    set_id,
    source_file,
    source_line,
    year,
    estimated_kg,
    catch_kg,
    zone_exclusion_reasons,
    grid_exclusion_reasons
from {{ ref('south_lobster_verdicts') }}
order by source_file, source_line
