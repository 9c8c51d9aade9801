-- The user's own areas replace the set that the procedure's index uses. The other sets stay as they are.

select seeded.*
from {{ ref('stratum_areas') }} as seeded
cross join {{ ref('rules_in_force') }} as rules
where seeded.area_set != rules.area_set or not {{ is_supplied('own_stratum_areas') }}
union all by name
select own.* exclude (source_file, source_line, is_rejected) replace (rules.area_set as area_set)
from {{ source('procedure', 'own_stratum_areas') }} as own
cross join {{ ref('rules_in_force') }} as rules
