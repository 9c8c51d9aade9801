{{ config(materialized='view') }}

-- The 99% rule (Rademeyer et al. 2010, section B3; Appendix B of Rademeyer and Glazer 2006): a day goes if
-- its hake CPUE or its declared bycatch CPUE is above the threshold of its year and coast.

select
    days.* exclude (exclusion_reasons),
    days.exclusion_reasons || {{ outlier_reasons('days', 'thresholds') }} as exclusion_reasons
from {{ ref('fleet_days') }} as days
left join {{ ref('fleet_thresholds') }} as thresholds
    on days.fleet = thresholds.fleet and days.coast = thresholds.coast and days.year = thresholds.year
