with input as (
    select
        (
            select coalesce(sum(files.rows_read), 0) from {{ source('refresh', 'input_files') }} as files
            where files.table_name = 'drags'
        ) as drags,
        coalesce(sum(hake_kg), 0) as hake_kg
    from {{ ref('live_drags') }}
),

parts as (
    select
        drags,
        hake_kg
    from {{ ref('exclusion_summary') }}
    union all
    select
        1 as drags,
        hake_kg
    from {{ ref('drag_audit') }}
    where is_used
),

audited as (
    select
        coalesce(sum(drags), 0) as drags,
        coalesce(sum(hake_kg), 0) as hake_kg
    from parts
)

select
    input.drags as input_drags,
    audited.drags as audited_drags,
    input.hake_kg as input_kg,
    audited.hake_kg as audited_kg
from input
cross join audited
where
    input.drags != audited.drags or {{ differs('audited.hake_kg', 'input.hake_kg') }}
    -- drag_audit takes a drag that the rules lack for an excluded one.
    or (select count(distinct excluded.drag_id) from {{ ref('excluded_drags') }} as excluded) != (
        select coalesce(sum(summary.drags), 0) from {{ ref('exclusion_summary') }} as summary
        where summary.reason = 'excluded_by_decision'
    )
