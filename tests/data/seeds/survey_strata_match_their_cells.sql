select
    totals.coast,
    totals.stratum,
    totals.area_nm2,
    sum(cells.area_nm2) as summed_nm2
from {{ ref('survey_depth_strata') }} as totals
left join {{ ref('survey_substrata') }} as cells on totals.coast = cells.coast and totals.stratum = cells.stratum
group by all
having {{ differs('summed_nm2', 'totals.area_nm2') }}
