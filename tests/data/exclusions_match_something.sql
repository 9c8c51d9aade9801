select
    format(
        '{}, line {}: this row of exclusions matches no drag, haul or index value. A record must agree with all its '
        || 'filled cells.', source_file, source_line
    ) as problem
from {{ ref('exclusion_audit') }}
where drags + hauls + index_values = 0
