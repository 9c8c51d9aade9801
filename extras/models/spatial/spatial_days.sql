-- The vessel-days of the spatial model. It needs no rule for sparse cells, so it keeps those days too. Latitudes are
-- north of the equator, as on a map.

with days as (
    select * replace (list_has_all(['sparse_cell'], exclusion_reasons) and depth_band is not null as is_used)
    from {{ ref('day_verdicts') }}
),

rates as (
    {{ glm_rows('days', by=['longitude', 'latitude']) }}
)

select * replace (-latitude as latitude) from rates
