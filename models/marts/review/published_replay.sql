with replayed as (
    select * from {{ ref('replay_calculation') }}
    union all by name
    select * from {{ ref('thesis_replay') }}
)

select
    published.name,
    published.published_value,
    replayed.computed_value,
    published.tolerance,
    published.is_printed,
    published.source
from {{ ref('published_results') }} as published
left join replayed on published.name = replayed.name
order by published.name
