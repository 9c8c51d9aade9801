-- Each year's landings, against the drags that they landed.

with landings as (
    select
        *,
        dne_sized_kg + dne_fillet_kg + dne_pq_kg + dne_unsized_kg as dne_kg
    from {{ ref('landing_screens') }}
)

select
    year,
    {{ statistics([
        ['has_no_landing', 'mean', 'source_file is null'],
        ['landed_hake_kg', 'median', 'nullif(landed_hake_kg, 0)'],
        ['landed_over_logged', 'median', 'nullif(landed_hake_kg, 0) / nullif(logged_kg + dne_kg, 0)'],
        ['dne_over_logged', 'mean', 'case when logged_kg > 0 then least(10, dne_kg / logged_kg) end'],
    ]) }}
from landings
group by year
