-- The rules in which the two models differ. The zone model takes soaks of up to a day (Glazer 1999, section
-- 16.4.1). The grid model takes every soak, but not grids with under 0.1% of the sets left (section 16.4.3).

with sets as (
    select
        *,
        {{ share_of_rows('len(exclusion_reasons) = 0 and grid is not null', 'grid') }} as grid_share
    from {{ ref('south_lobster_screens') }}
)

select
    sets.* exclude (exclusion_reasons, grid_share),
    sets.exclusion_reasons || {{ reasons({
        'unknown_zone': 'zones.zone is null',
        'long_soak': 'sets.soak_hours > rules.zone_model_max_soak_hours',
    }) }} as zone_exclusion_reasons,
    sets.exclusion_reasons || {{ reasons({
        'no_grid': 'sets.grid is null',
        'minor_grid': 'len(sets.exclusion_reasons) = 0 and sets.grid is not null
            and sets.grid_share < rules.min_grid_share',
    }) }} as grid_exclusion_reasons
from sets
cross join {{ ref('south_lobster_rules') }} as rules
left join {{ ref('south_lobster_zones') }} as zones on sets.zone = zones.zone
