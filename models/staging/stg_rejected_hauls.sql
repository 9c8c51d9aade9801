-- depends_on: {{ source('inputs', 'column_map') }}, {{ source('inputs', 'code_map') }}

select
    survey_id,
    haul_id,
    source_file,
    source_line
from {{ source('inputs', 'survey_hauls') }}
where is_rejected
