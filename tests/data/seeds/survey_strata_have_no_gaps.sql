select * from {{ ref('survey_depth_strata') }}
qualify above_m != lag(up_to_m, 1, 0) over (partition by coast order by above_m)
