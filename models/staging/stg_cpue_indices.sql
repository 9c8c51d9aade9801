-- depends_on: {{ source('inputs', 'column_map') }}, {{ source('inputs', 'code_map') }}

select
    species,
    coast,
    year,
    cpue_kg_per_min,
    cv,
    source_file,
    source_line
from {{ source('inputs', 'cpue_indices') }}
where not is_rejected
