-- The user's own strata if there are any, and otherwise the depth bands of Rademeyer et al. (2010), Tables 1a and 1b.

with own as (
    select * from {{ ref('stg_survey_strata') }}
)

select
    *,
    false as is_built_in
from own
union all by name
select
    *,
    true as is_built_in
from {{ ref('survey_depth_strata') }}
where not exists (select 1 from own)
