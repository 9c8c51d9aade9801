select * from {{ ref('haul_screens') }}
union all by name
select
    survey_id,
    haul_id,
    source_file,
    source_line,
    ['rejected_row'] as exclusion_reasons,
    false as is_valid
from {{ ref('stg_rejected_hauls') }}
order by source_file, source_line
