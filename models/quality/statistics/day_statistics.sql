{{ config(materialized='ephemeral') }}

-- Each year's vessel-days. The days that the 99% rule takes are counted apart, because a good year has more of them.

with days as (
    select
        year,
        depth_m,
        hake_kg_per_min,
        list_has_all(['hake_cpue_outlier', 'bycatch_cpue_outlier'], exclusion_reasons) as is_screened_in,
        is_used
    from {{ ref('day_verdicts') }}
)

select
    year,
    {{ statistics([
        ['is_excluded', 'mean', 'not is_screened_in'],
        ['is_outlier', 'mean', 'case when is_screened_in then not is_used end'],
        ['hake_kg_per_min', 'median', 'case when is_screened_in then hake_kg_per_min end'],
        ['hake_kg_per_min', 'p90', 'case when is_screened_in then hake_kg_per_min end'],
        ['depth_m', 'median', 'case when is_used then depth_m end'],
    ]) }}
from days
group by year
