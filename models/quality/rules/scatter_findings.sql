-- The parts that step away from the rest, and the changes in shape, with their places in the input.

{% set types = {
    'check_name': 'varchar', 'years': 'integer[]', 'observed': 'double', 'description': 'varchar', 'advice': 'varchar',
    'code': 'varchar', 'lower_limit': 'double', 'upper_limit': 'double', 'records': 'bigint',
} %}

with
{% for result, own_types in [
    ('fleet', {'units': 'integer[]', 'unit_group': 'integer'}),
    ('surveys', {'units': 'varchar[]', 'coast': 'varchar', 'season': 'varchar'}),
] %}
    {{ result }} as (
        {{ typed_rows(ref('scatter_results'), result, dict(types, **own_types)) }}
    ),
{% endfor %}

survey_names as (
    select
        coast,
        season,
        [year] as years,
        min(survey_id) as survey_id
    from {{ ref('stg_survey_hauls') }}
    group by coast, season, year
)

select
    * exclude (units, unit_group),
    'cpue' as feeds,
    if(len(years) = 1, years[1], null) as year,
    nullif(units, []) as vessel_codes,
    if(len(units) = 1, units[1], null) as vessel_code,
    coalesce({{ vessel_names('vessel_codes') }} || coalesce(' of company ' || unit_group, ''), 'vessel-days') as subject
from fleet
union all by name
select
    surveys.* exclude (units, code),
    'survey' as feeds,
    if(len(surveys.years) = 1, surveys.years[1], null) as year,
    survey_names.survey_id,
    if(len(surveys.units) = 0, surveys.code, null) as species,
    nullif(array_to_string(surveys.units, '+'), '') as code,
    concat_ws(
        ' of ',
        if(len(surveys.units) = 1, 'stratum ', 'strata ') || nullif(array_to_string(surveys.units, ', '), ''),
        coalesce('survey ' || survey_names.survey_id, surveys.coast || ' ' || surveys.season || ' surveys')
    ) as subject
from surveys
left join survey_names using (coast, season, years)
