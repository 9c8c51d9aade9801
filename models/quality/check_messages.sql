select
    position,
    check_name,
    topic,
    other_table,
    title,
    is_share,
    sentence
from {{ ref('quality_checks') }}
where position is not null
order by position
