-- What each rule removed from each year's drags and from each survey's hauls. A row counts under its first reason.
-- Those that are used have no rule.

with haul_masses as (
    select
        survey_id,
        haul_id,
        sum(catch_kg) as catch_kg
    from {{ ref('stg_survey_catches') }}
    group by all
),

counted as (
    select
        'drags' as table_name,
        year,
        exclusion_reasons[1] as rule,
        count(*) as row_count,
        coalesce(sum(hake_kg), 0) as catch_kg
    from {{ ref('drag_audit') }}
    group by all
    union all by name
    select
        'survey_hauls' as table_name,
        hauls.survey_id,
        hauls.year,
        hauls.coast,
        hauls.season,
        hauls.exclusion_reasons[1] as rule,
        count(*) as row_count,
        coalesce(sum(masses.catch_kg), 0) as catch_kg
    from {{ ref('survey_haul_audit') }} as hauls
    left join haul_masses as masses on hauls.survey_id = masses.survey_id and hauls.haul_id = masses.haul_id
    group by all
),

meanings as (
    select
        'drags' as table_name,
        reason as rule,
        description
    from {{ ref('exclusion_reasons') }}
    union all
    select
        'survey_hauls' as table_name,
        reason as rule,
        description
    from {{ ref('haul_exclusion_reasons') }}
)

select
    counted.*,
    meanings.description
from counted
left join meanings on counted.table_name = meanings.table_name and counted.rule = meanings.rule
