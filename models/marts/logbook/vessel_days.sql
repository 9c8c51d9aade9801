select
    * exclude (fleet),
    {{ is_demo() }} as is_demo
from {{ ref('day_verdicts') }}
where fleet = 'listed'
