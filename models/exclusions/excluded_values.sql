-- Each index value with each row of exclusions that matches it. A supplied survey has no hauls to spell its id.

with exclusions as (
    select  -- noqa: AM04
        given.* replace ({{ spelt_as_in(ref('index_values'), 'survey_id', 'given.survey_id') }} as survey_id)
    from {{ ref('stg_exclusions') }} as given
)

select
    named.*,
    exclusions.source_file as exclusion_file,
    exclusions.source_line as exclusion_line
from {{ ref('index_values') }} as named
cross join exclusions
where {{ is_named_by_exclusion({
    'survey_id': 'named.survey_id',
    'series': series_names('named.source', 'named.coast', 'named.season'),
    'species': 'named.species',
    'year': 'named.year',
}) }}
