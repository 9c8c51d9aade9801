select
    * exclude (categories_kg, gradable_kg, landed_hake_kg),
    {{ is_demo() }} as is_demo
from {{ ref('landing_screens') }}
