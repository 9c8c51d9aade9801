-- depends_on: {{ source('inputs', 'column_map') }}, {{ source('inputs', 'code_map') }}

select
    year,
    coast,
    season,
    species,
    gear,
    biomass_t,
    se_t,
    source_file,
    source_line
from {{ source('inputs', 'survey_indices') }}
where not is_rejected
