select
    * exclude (fleet),
    {{ is_demo() }} as is_demo
from {{ ref('fleet_thresholds') }}
where fleet = 'listed'
order by coast, year
