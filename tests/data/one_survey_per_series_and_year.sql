select
    format(
        'The {} {} survey of {} has more than one usable estimate: {}.',
        surveys.coast, surveys.season, surveys.year, string_agg(distinct surveys.survey_id, ' and ')
    ) as problem
from {{ ref('survey_index') }} as surveys
inner join {{ ref('series_weights') }} as series
    on surveys.species = series.species and surveys.coast = series.coast and surveys.season = series.season
inner join {{ ref('run_settings') }} as settings on series.procedure = settings.procedure
where settings.is_tac_wanted and surveys.is_complete and surveys.calibrated_biomass_t is not null
group by surveys.coast, surveys.season, surveys.year
having count(distinct surveys.survey_id) > 1
