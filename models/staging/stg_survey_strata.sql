-- depends_on: {{ source('inputs', 'column_map') }}, {{ source('inputs', 'code_map') }}

select
    coast,
    stratum,
    {{ in_nm2('area') }} as area_nm2,
    above_m,
    up_to_m,
    from_latitude,
    to_latitude,
    design_year,
    min(design_year) over (
        partition by coast order by design_year range between 1 following and unbounded following
    ) as next_design_year,
    source_file,
    source_line
from {{ source('inputs', 'survey_strata') }}
where not is_rejected
