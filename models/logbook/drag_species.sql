{{ config(materialized='view') }}

-- Sizes the drags of recovered landings from their cell's mix, then splits every drag's sizes into the two
-- species at its own depth and position (eq. A1 of both procedures).

with sized as (
    select
        drags.* exclude (small_kg, medium_kg, large_kg, unsized_kg, exclusion_reasons),
        coalesce(drags.unsized_kg, if(mixes.pooling is null, drags.recovered_kg, null)) as unsized_kg,
        {% for size in ['small', 'medium', 'large'] %}
            coalesce(drags.{{ size }}_kg, if(drags.recovered_kg = 0, 0, drags.recovered_kg * mixes.{{ size }}_share))
                as {{ size }}_kg,
        {% endfor %}
        case when drags.recovered_kg > 0 then mixes.pooling end as size_mix_from,
        if(
            drags.recovered_kg > 0 and drags.depth_m is not null and mixes.pooling is null,
            list_append(drags.exclusion_reasons, 'no_size_donors'),
            drags.exclusion_reasons
        ) as exclusion_reasons
    from {{ ref('drag_sizes') }} as drags
    left join {{ ref('recovery_mixes') }} as mixes
        on
            drags.year = mixes.year and drags.depth_band = mixes.depth_band
            and drags.area = mixes.area and drags.quarter = mixes.quarter
)

select
    sized.*,
    {{ species_share_kg(1) }} as capensis_kg,
    {{ species_share_kg(-1) }} as paradoxus_kg
from sized
{{ join_split_curves() }}
