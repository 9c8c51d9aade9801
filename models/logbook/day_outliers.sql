{{ config(materialized='view') }}

-- The 99% rule (Rademeyer et al. 2010, section B3; Appendix B of Rademeyer and Glazer 2006): a day goes if
-- its hake CPUE or its declared bycatch CPUE is above the threshold of its year and coast.

select
    days.* exclude (exclusion_reasons),
    days.exclusion_reasons || {{ reasons({
        'hake_cpue_outlier': 'days.hake_kg_per_min > thresholds.max_hake_kg_per_min',
        'bycatch_cpue_outlier': 'days.bycatch_kg_per_min > thresholds.max_bycatch_kg_per_min',
    }) }} as exclusion_reasons
from {{ ref('fleet_days') }} as days
left join {{ ref('fleet_thresholds') }} as thresholds
    on days.fleet = thresholds.fleet and days.coast = thresholds.coast and days.year = thresholds.year
