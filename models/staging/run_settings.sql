{{ config(materialized='table') }}

-- The TAC year is the one asked for, or the year after the last TAC on record. It never comes from the clock.
-- Python reads it from here too.

select
    settings.* replace (
        coalesce(
            settings.tac_year,
            (
                select max(history.year) + 1 from {{ ref('stg_catch_history') }} as history
                where history.tac_t > 0
            )
        ) as tac_year
    ),
    procedures.logbook_version,
    exists(
        select 1 from {{ source('refresh', 'input_files') }} as files
        where files.table_name = 'catch_history'
    ) as is_tac_wanted
from {{ source('refresh', 'settings') }} as settings
inner join {{ ref('procedures') }} as procedures on settings.based_on = procedures.procedure
