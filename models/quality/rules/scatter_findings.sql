-- The parts that step away from the rest, and the changes in shape, with their places in the input. One that names
-- a usual factor in the hake also has `undoing_what_if`, the command that takes that factor out.

{% set types = {
    'check_name': 'varchar', 'years': 'integer[]', 'observed': 'double', 'description': 'varchar', 'advice': 'varchar',
    'code': 'varchar', 'lower_limit': 'double', 'upper_limit': 'double', 'records': 'bigint',
    'measures': 'varchar[]', 'undoing_factor': 'double',
} %}
{% set by = "',by=' || format('{:.6g}', undoing_factor) || '\"'" %}

with
{% for result, own_types in [
    ('fleet', {'units': 'integer[]', 'unit_group': 'integer'}),
    ('surveys', {'units': 'varchar[]', 'coast': 'varchar', 'season': 'varchar'}),
] %}
    {{ result }} as (
        {{ typed_rows(ref('scatter_results'), result, dict(types, **own_types)) }}
    ),
{% endfor %}

filtered as (
    select
        *,
        concat_ws('-', years[1], nullif(years[-1], years[1])) as year_span,
        case
            when unit_group is null then list_transform(units, lambda one: 'vessel_code=' || one)
            else ['company_code=' || unit_group]
        end as filters
    from fleet
),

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
    * exclude (units, unit_group, measures, undoing_factor, year_span, filters),
    'cpue' as feeds,
    if(len(years) = 1, years[1], null) as year,
    nullif(units, []) as vessel_codes,
    if(len(units) = 1, units[1], null) as vessel_code,
    coalesce({{ vessel_names('vessel_codes') }} || coalesce(' of company ' || unit_group, ''), 'vessel-days')
        as subject,
    case
        when measures[1] in ('catch rate', 'logged hake divided by landed hake') and undoing_factor is not null
            then 'hake-omp what-if ' || array_to_string(list_transform(
                filters, lambda part: '--scale "' || part || ',year=' || year_span || {{ by }}
            ), ' ')
    end as undoing_what_if
from filtered
union all by name
select
    surveys.* exclude (units, code, measures, undoing_factor),
    'survey' as feeds,
    if(len(surveys.years) = 1, surveys.years[1], null) as year,
    survey_names.survey_id,
    if(len(surveys.units) = 0, surveys.code, null) as species,
    nullif(array_to_string(surveys.units, '+'), '') as code,
    concat_ws(
        ' of ',
        if(len(surveys.units) = 1, 'stratum ', 'strata ') || nullif(array_to_string(surveys.units, ', '), ''),
        coalesce('survey ' || survey_names.survey_id, surveys.coast || ' ' || surveys.season || ' surveys')
    ) as subject,
    (
        select
            'hake-omp what-if ' || string_agg(
                '--scale "survey_id=' || hauls.survey_id || ',haul_id=' || hauls.haul_id
                || if(
                    list_has_all(surveys.measures, ['density of paradoxus', 'density of capensis']),
                    '', replace(surveys.measures[1], 'density of ', ',species=')
                ) || {{ by }},
                ' ' order by hauls.source_file, hauls.source_line
            )
        from {{ ref('haul_screens') }} as hauls
        where
            hauls.survey_id = survey_names.survey_id and hauls.is_valid and list_contains(surveys.units, hauls.stratum)
            and surveys.measures[1] in ('density of paradoxus', 'density of capensis')
    ) as undoing_what_if
from surveys
left join survey_names using (coast, season, years)
