-- depends_on: {{ source('inputs', 'column_map') }}, {{ source('inputs', 'code_map') }}
-- A rejected row stays, with an unknown mass: without it, its haul would seem to have caught nothing.

select
    survey_id,
    haul_id,
    species,
    category,
    case when not is_rejected then catch_kg end as catch_kg,
    is_rejected,
    source_file,
    source_line
from {{ source('inputs', 'survey_catches') }}
