-- The landings of a year in use whose mass reaches a day, unless it is that mass that makes the day an outlier.

select distinct landing_id
from {{ ref('drag_audit') }}
where
    list_has_all(['hake_cpue_outlier'], exclusion_reasons)
    and year in (
        select used.year from {{ ref('values_in_use') }} as used
        where used.source = 'cpue'
    )
