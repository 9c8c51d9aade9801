-- Each haul with each row of exclusions that matches it. A row with no haul_id is about the whole survey.

select
    hauls.survey_id,
    hauls.haul_id,
    exclusions.source_file as exclusion_file,
    exclusions.source_line as exclusion_line
from {{ ref('stg_survey_hauls') }} as hauls
inner join {{ ref('stg_exclusions') }} as exclusions on hauls.haul_id = exclusions.haul_id
where {{ is_named_by_exclusion({
    'survey_id': 'hauls.survey_id',
    'haul_id': 'hauls.haul_id',
    'series': series_names("'survey'", 'hauls.coast', 'hauls.season'),
    'year': 'hauls.year',
}) }}
