{{ config(materialized='view') }}

-- The steps of the fitted index. No other error needs the fit.

with series as (
    select
        'cpue' as feeds,
        'drags' as table_name,
        'cpue_kg_per_min' as column_name,
        species,
        coast,
        year,
        cpue_kg_per_min as value,
        true as is_checked
    from {{ ref('cpue_index') }}
    where origin = 'glm' and not is_excluded
    union all by name
    select
        *,
        false as is_checked
    from {{ ref('hake_series') }}
),

stepped as (
    {{ series_steps('series') }}
)

{{ no_findings() }}
union all by name
select * from stepped
