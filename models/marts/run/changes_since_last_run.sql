-- Which years' inputs and indices differ from the previous published run's. Empty on a first run.

with inputs as (
    select
        coalesce(present.table_name, earlier.table_name) as table_name,
        coalesce(present.year, earlier.year) as year,
        'rows' as series,
        earlier.row_count as previous_value,
        present.row_count as current_value,
        case
            when earlier.table_name is null then 'added'
            when present.table_name is null then 'removed'
            when present.row_count != earlier.row_count then 'changed'
            when present.method != earlier.method then 'not comparable'
            when present.fingerprint != earlier.fingerprint then 'changed'
        end as change
    from {{ source('refresh', 'input_years') }} as present
    full join {{ source('refresh', 'previous_input_years') }} as earlier
        on present.table_name = earlier.table_name and present.year is not distinct from earlier.year
),

present_indices as (
    select
        'cpue_index' as table_name,
        concat_ws(' ', species, coast) as series,
        year,
        cpue_kg_per_min as value
    from {{ ref('cpue_index') }}
    union all
    select
        'survey_index' as table_name,
        concat_ws(' ', species, survey_id) as series,
        year,
        biomass_t as value
    from {{ ref('survey_index') }}
),

indices as (
    select
        coalesce(present.table_name, earlier.table_name) as table_name,
        coalesce(present.year, earlier.year) as year,
        coalesce(present.series, earlier.series) as series,
        earlier.value as previous_value,
        present.value as current_value,
        case
            when earlier.value is null and present.value is not null then 'added'
            when present.value is null and earlier.value is not null then 'removed'
            -- Sums vary in their last digits from run to run.
            when abs(present.value - earlier.value) > 1e-8 * abs(earlier.value) then 'changed'
        end as change
    from present_indices as present
    full join {{ source('refresh', 'previous_indices') }} as earlier
        on present.table_name = earlier.table_name and present.series = earlier.series and present.year = earlier.year
),

changes as (
    select * from inputs
    union all
    select * from indices
)

select
    changes.*,
    100 * (changes.current_value / nullif(changes.previous_value, 0) - 1) as change_pct
from changes
cross join {{ ref('run_settings') }} as settings
where changes.change is not null and settings.previous_run_id is not null
order by changes.table_name, changes.series, changes.year
