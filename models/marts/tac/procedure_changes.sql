with changes as (
    select
        -- It gives several columns, which have their own names.
        unnest(changes, recursive := true),  -- noqa: AL03
        source_file
    from {{ ref('stg_own_procedure') }}
)

-- An edit of a seed is in no line of the procedure's file.
select * replace (if(source_line is null, null, source_file) as source_file)
from changes
