-- The years of each source, in periods of about equal length.

with years as (
    select distinct
        'logbook' as source,
        year
    from {{ ref('spatial_days') }}
    union all
    select distinct
        'survey' as source,
        year
    from {{ ref('spatial_hauls') }}
),

numbered as (
    select
        years.*,
        rules.periods * (row_number() over (partition by source order by year) - 1)
        // count(*) over (partition by source) as period
    from years
    cross join {{ ref('spatial_rules') }} as rules
)

select
    source,
    year,
    min(year) over (partition by source, period) as first_year,
    max(year) over (partition by source, period) as last_year
from numbered
