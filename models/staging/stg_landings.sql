-- depends_on: {{ source('inputs', 'column_map') }}, {{ source('inputs', 'code_map') }}
-- A rejected row stays, marked: its dummy drag is unknown, which is not the same as empty.

with landings as (
    select * from {{ source('inputs', 'landings') }}
    union all by name
    select * from {{ ref('converted_landings') }}
)

select
    landing_id,
    landed_hake_kg,
    coalesce(dne_small_kg, 0) + coalesce(dne_medium_kg, 0) + coalesce(dne_large_kg, 0) as dne_sized_kg,
    coalesce(dne_fillet_kg, 0) as dne_fillet_kg,
    coalesce(dne_pq_kg, 0) as dne_pq_kg,
    coalesce(dne_ungraded_kg, 0) + coalesce(dne_broken_kg, 0) as dne_unsized_kg,
    is_mismatched is true as is_mismatched,
    is_rejected,
    source_file,
    source_line
from landings
where landing_id is not null
qualify row_number() over (partition by landing_id order by is_rejected desc, source_file asc, source_line asc) = 1
