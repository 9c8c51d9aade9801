-- The limits on a valid haul of each survey. The user's haul_limits come first: the row of the survey's coast, or else
-- the row with no coast. The limits of Rademeyer et al. (2010), Appendix C, are the hake survey's own, so they hold
-- only for a survey that records paradoxus or capensis. Any other survey has none.

with surveys as (
    select distinct
        survey_id,
        coast,
        survey_id in (
            select catches.survey_id from {{ ref('stg_survey_catches') }} as catches
            where catches.species in ('paradoxus', 'capensis')
        ) as records_hake
    from {{ ref('stg_survey_hauls') }}
),

offered as (
    select
        surveys.survey_id,
        'haul_limits' as limits_from,
        if(own.coast is null, 2, 1) as preference,
        own.* exclude (coast, source_file, source_line)
    from surveys
    inner join {{ ref('stg_haul_limits') }} as own on coalesce(surveys.coast = own.coast, true)
    union all by name
    select
        surveys.survey_id,
        'hake_survey' as limits_from,
        3 as preference,
        rules.min_duration_min,
        rules.max_duration_min,
        rules.min_speed_knots,
        rules.max_speed_knots
    from surveys
    cross join {{ ref('survey_rules') }} as rules
    where surveys.records_hake
)

select
    surveys.survey_id,
    surveys.records_hake is true as records_hake,
    offered.* exclude (survey_id, preference)
from surveys
left join offered on surveys.survey_id = offered.survey_id
qualify row_number() over (partition by surveys.survey_id order by offered.preference) = 1
