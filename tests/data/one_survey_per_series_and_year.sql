with used as (
    -- It gives several columns, which have their own names.
    select unnest(series, recursive := true) from {{ ref('procedure_in_force') }}  -- noqa: AL03
    where is_tac_wanted
)

select
    format(
        'The {} {} survey of {} has more than one usable estimate: {}.',
        surveys.coast, surveys.season, surveys.year, string_agg(distinct surveys.survey_id, ' and ')
    ) as problem
from {{ ref('survey_index') }} as surveys
semi join used
    on surveys.species = used.species and surveys.coast = used.coast and surveys.season = used.season
where surveys.is_complete and not surveys.is_excluded and surveys.calibrated_biomass_t is not null
group by surveys.coast, surveys.season, surveys.year
having count(distinct surveys.survey_id) > 1
