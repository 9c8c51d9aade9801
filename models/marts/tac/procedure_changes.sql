select
    -- It gives several columns, which have their own names.
    unnest(changes, recursive := true),  -- noqa: AL03
    source_file,
    {{ is_demo() }} as is_demo
from {{ ref('stg_own_procedure') }}
