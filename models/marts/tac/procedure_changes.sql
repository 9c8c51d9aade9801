select
    unnest(changes, recursive := true),
    source_file,
    {{ is_demo() }} as is_demo
from {{ ref('stg_own_procedure') }}
