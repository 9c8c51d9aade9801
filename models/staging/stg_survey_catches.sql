-- depends_on: {{ source('inputs', 'column_map') }}, {{ source('inputs', 'code_map') }}
-- A rejected row stays, with an unknown mass: without it, its haul would seem to have caught nothing.

select
    survey_id,
    haul_id,
    species,
    category,
    sample_id,
    case when not is_rejected then coalesce(catch_kg, sample_kg * raising_factor) end as catch_kg,
    catch_kg is null as is_raised,
    sample_kg,
    raising_factor,
    is_rejected,
    source_file,
    source_line
from {{ source('inputs', 'survey_catches') }}
