{{ config(materialized='view') }}

-- The 99% rule (Rademeyer et al. 2010, section B3; Appendix B of Rademeyer and Glazer 2006): a day goes if
-- its hake CPUE or its declared bycatch CPUE is above the threshold of its year and coast.

{{ with_outliers(ref('day_screens'), ref('outlier_thresholds')) }}
