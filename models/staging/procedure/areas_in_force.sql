-- The user's own areas replace the set that the procedure's index uses. The other sets stay, for the scenarios.

with base as (
    select area_set from {{ ref('scenarios') }}
    where scenario = 'base'
)

select seeded.*
from {{ ref('stratum_areas') }} as seeded
cross join base
where seeded.area_set != base.area_set or not {{ is_supplied('own_stratum_areas') }}
union all by name
select own.* exclude (source_file, source_line, is_rejected) replace (base.area_set as area_set)
from {{ source('procedure', 'own_stratum_areas') }} as own
cross join base
