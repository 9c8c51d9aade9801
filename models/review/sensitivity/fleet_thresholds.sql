{% set quantile_source -%}
    (select fleets.quantile_source from {{ ref('fleets') }} as fleets where fleets.fleet = days.fleet)
{%- endset %}

with others as (
    {{ thresholds_of(ref('fleet_days'), quantile_source, by=['fleet']) }}
)

select * from others
union all by name
select
    'listed' as fleet,
    * exclude (is_demo)
from {{ ref('outlier_thresholds') }}
