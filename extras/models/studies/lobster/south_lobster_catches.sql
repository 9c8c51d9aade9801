-- Shares each trip's landed mass over its sets by the skipper's estimates (Glazer 1999, section 16.3). One set
-- with no estimate leaves every share of its trip unknown. A catch that arrives reconciled is taken as it is.

with sets as (
    select
        *,
        sum(estimated_kg) over trip as trip_estimated_kg,
        bool_or(is_rejected or estimated_kg is null) over trip as lacks_estimate
    from {{ ref('stg_south_lobster_sets') }}
    window trip as (partition by trip_id)
),

landings as (
    select
        trip_id,
        landed_kg
    from {{ ref('stg_south_lobster_landings') }}
),

judged as (
    select
        sets.* exclude (lacks_estimate),
        landings.landed_kg,
        {{ reasons({
            'rejected_row': 'sets.is_rejected',
            'no_landed_mass': 'sets.reconciled_kg is null and landings.landed_kg is null',
            'trip_lacks_estimate': 'sets.reconciled_kg is null
                and (sets.lacks_estimate or (sets.trip_estimated_kg = 0 and landings.landed_kg > 0))',
        }) }} as exclusion_reasons
    from sets
    left join landings on sets.trip_id = landings.trip_id
)

select
    * exclude (is_rejected, reconciled_kg, trip_estimated_kg, landed_kg),
    case
        when len(exclusion_reasons) > 0 then null
        when reconciled_kg is not null then reconciled_kg
        when landed_kg = 0 then 0
        else landed_kg * estimated_kg / trip_estimated_kg
    end as catch_kg
from judged
