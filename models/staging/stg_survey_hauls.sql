-- depends_on: {{ source('inputs', 'column_map') }}, {{ source('inputs', 'code_map') }}

select
    survey_id,
    haul_id,
    year,
    coast,
    season,
    gear,
    stratum,
    station_id,
    speed_knots,
    duration_min,
    {{ in_nm('distance') }} as distance_nm,
    net_width_m,
    {{ in_nm2('swept_area') }} as swept_area_nm2,
    latitude,
    longitude,
    nullif(depth_m, 0) as depth_m,
    valid is false as is_discounted,
    source_file,
    source_line
from {{ source('inputs', 'survey_hauls') }}
where not is_rejected
