-- Each index value with each row of exclusions that matches it.

select
    named.*,
    exclusions.source_file as exclusion_file,
    exclusions.source_line as exclusion_line
from {{ ref('index_values') }} as named
cross join {{ ref('stg_exclusions') }} as exclusions
where {{ is_named_by_exclusion({
    'survey_id': 'named.survey_id',
    'series': series_names('named.source', 'named.coast', 'named.season'),
    'species': 'named.species',
    'year': 'named.year',
}) }}
