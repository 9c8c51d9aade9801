select
    landings.trip_id,
    landings.landed_kg,
    sum(catches.catch_kg) as shared_kg
from {{ ref('south_lobster_catches') }} as catches
inner join {{ source('studies', 'south_lobster_sets') }} as sets using (source_file, source_line)
inner join {{ source('studies', 'south_lobster_landings') }} as landings
    on catches.trip_id = landings.trip_id and not landings.is_rejected
group by landings.trip_id, landings.landed_kg
having
    count(sets.reconciled_kg) = 0 and count(catches.catch_kg) > 0
    and {{ differs('sum(catches.catch_kg)', 'landings.landed_kg') }}
