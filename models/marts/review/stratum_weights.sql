-- The northern area is the one that the published table leaves out of its second column.

with strata as (
    select
        areas.* exclude (is_in_index),
        published.weight as published_weight,
        published.weight_without_north as published_weight_without_north,
        case when published.weight_without_north is not null then areas.area_nm2 end as southern_nm2
    from {{ ref('areas_in_force') }} as areas
    left join {{ ref('published_stratum_weights') }} as published
        on areas.depth_band = published.depth_band and areas.area = published.area
    where areas.is_in_index
)

select
    * exclude (southern_nm2),
    area_nm2 / sum(area_nm2) over (partition by area_set) as weight,
    southern_nm2 / sum(southern_nm2) over (partition by area_set) as weight_without_north
from strata
order by area_set, depth_band, area
