-- The two rules that depend on the other days: the 99% thresholds, and then the 0.1% vessel rule on the days
-- that are left of each coast (Glazer 1999, sections 9.2, 10.2 and 12.1).

with thresholded as (
    select
        days.* exclude (exclusion_reasons),
        days.exclusion_reasons || {{ outlier_reasons('days', 'thresholds') }} as exclusion_reasons
    from {{ ref('thesis_day_screens') }} as days
    left join {{ ref('hake_study_thresholds') }} as thresholds
        on days.coast = thresholds.coast and days.year = thresholds.year
),

shared as (
    select
        *,
        {{ share_of_rows('len(exclusion_reasons) = 0', 'vessel_code', within='coast') }} as vessel_share
    from thresholded
)

select
    shared.* exclude (exclusion_reasons, vessel_share),
    shared.exclusion_reasons || {{ reasons({
        'minor_vessel': 'len(shared.exclusion_reasons) = 0 and (shared.vessel_share < rules.min_vessel_share
            or (shared.vessel_share = rules.min_vessel_share and not coasts.keeps_vessel_at_min_share))',
    }) }} as exclusion_reasons,
    shared.hake_kg = 0 or shared.small_kg + shared.medium_large_kg > 0 as has_sizes
from shared
cross join {{ ref('thesis_rules') }} as rules
left join {{ ref('thesis_coasts') }} as coasts on shared.coast = coasts.coast
