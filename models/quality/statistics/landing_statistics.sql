{{ config(materialized='ephemeral') }}

-- Each year's landings, against the drags that they landed.

select
    year,
    {{ statistics([
        ['has_no_landing', 'mean', 'source_file is null'],
        ['landed_hake_kg', 'median', 'nullif(landed_hake_kg, 0)'],
        ['landed_over_logged', 'median'],
        ['dne_over_logged', 'mean', 'case when logged_kg > 0 then least(10, dne_kg / logged_kg) end'],
    ]) }}
from {{ ref('landing_screens') }}
group by year
