{{ config(group='review') }}

-- With a catch history, tac_can_be_computed says what is missing.

with usable as (
    select 1 from {{ ref('day_verdicts') }}
    where is_used
    union all
    select 1 from {{ ref('stg_cpue_indices') }}
    where cpue_kg_per_min is not null
    union all
    select 1 from {{ ref('survey_totals') }}
    where biomass_t is not null
    union all
    select 1 from {{ ref('stg_recruitment') }}
    union all
    select 1 from {{ ref('stg_catch_history') }}
),

problems as (
    select 'There are no data: every table is empty.' as problem
    from {{ source('refresh', 'input_files') }}
    having sum(rows_read) = 0
    union all
    select format('{}: {} rows are removed by the rule {}. {}', table_name, rows, subject, reason) as problem
    from {{ ref('left_out') }}
    where kind = 'rows' and table_name in ('drags', 'survey_hauls', 'survey_catches')
    union all
    select 'There are no catches. Give survey_catches, or a column such as cod_kg in the hauls.' as problem
    where
        exists (select 1 from {{ ref('stg_survey_hauls') }})
        and not exists (select 1 from {{ ref('stg_survey_catches') }})
    union all
    select format('No stratum is on the coast {}. Give its strata in survey_strata.', coast) as problem
    from {{ ref('stg_survey_hauls') }}
    anti join {{ ref('strata_in_force') }} using (coast)
    group by coast
),

explained as (
    select problem from problems
    union all
    select 'No logbook, survey or index has a value that can be used.' as problem
    where not exists (select 1 from problems)
)

-- Under `dbt build --empty` even the settings are empty, and that is no fault of the inputs.
select problem from explained
where not exists (select 1 from usable) and exists (select 1 from {{ ref('run_settings') }})
