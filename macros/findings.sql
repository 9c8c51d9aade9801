{#
    The columns that a check can give, as a table with no rows. A column that a check leaves out is null.

    The keys say what the finding is about. `year` is also part of the name in `finding`. A check gives `years` instead
    if its finding covers several years, or is named after its line. `code` is a rule, a stratum, a gear or a category.
    `feeds` (cpue or survey) says which part of the TAC the finding bears on. `status` is failed unless the check says
    otherwise, and `could_be_real` turns an error into a warning.

    The words are only for people to read. `description` replaces the sentence in check_messages, and `advice` replaces
    the likely cause in quality_checks.
#}
{% macro no_findings() -%}
    select
        cast(null as varchar) as check_name,
        cast(null as varchar) as table_name,
        cast(null as varchar) as other_table_name,
        cast(null as varchar) as column_name,
        cast(null as integer) as year,
        cast(null as integer[]) as years,
        cast(null as varchar) as survey_id,
        cast(null as varchar) as haul_id,
        cast(null as varchar) as species,
        cast(null as varchar) as coast,
        cast(null as varchar) as season,
        cast(null as integer) as vessel_code,
        cast(null as date) as drag_date,
        cast(null as varchar) as drag_id,
        cast(null as varchar) as landing_id,
        cast(null as varchar) as code,
        cast(null as varchar) as source_file,
        cast(null as bigint) as source_line,
        cast(null as double) as observed,
        cast(null as double) as usual_value,
        cast(null as double) as lower_limit,
        cast(null as double) as upper_limit,
        cast(null as varchar) as feeds,
        cast(null as varchar) as status,
        cast(null as boolean) as could_be_real,
        cast(null as varchar) as subject,
        cast(null as varchar) as description,
        cast(null as varchar) as advice
    where false
{%- endmacro %}

{# Gives each row of `found`, which has the columns of no_findings, its severity, its names and its words. #}
{% macro judged(found) -%}
    with weighed as (
        select
            found.* replace (coalesce(found.status, 'failed') as status),
            checks.suite,
            checks.input_table,
            checks.input_column,
            checks.suspect,
            checks.severity = 'error' and found.could_be_real is not true as is_error,
            not checks.only_within_window or exists (
                select 1 from {{ ref('years_in_use') }} as used
                where
                    coalesce(used.source = found.feeds, true) and coalesce(used.year = found.year, true)
                    and coalesce(used.species = found.species, true) and coalesce(used.coast = found.coast, true)
                    and coalesce(used.season = found.season, true)
            ) as matters,
            if(found.subject in ('drags', 'vessel-days'), null, coalesce(found.subject, found.source_file || ':' || found.source_line))
                as named_subject,
            {{ as_name(['found.check_name', 'named_subject', 'found.year']) }} as finding
        from {{ found }} as found
        inner join {{ ref('quality_checks') }} as checks on found.check_name = checks.check_name
    ),

    surveys as (
        select survey_id, any_value(year) as year, any_value(coast) as coast, any_value(season) as season
        from {{ ref('stg_survey_hauls') }}
        group by survey_id
    ),

    located as (
        select
            weighed.* replace (
                coalesce(weighed.year, surveys.year, if(len(weighed.years) = 1, weighed.years[1], null)) as year,
                coalesce(weighed.coast, surveys.coast) as coast,
                coalesce(weighed.season, surveys.season) as season
            )
        from weighed
        left join surveys on weighed.survey_id = surveys.survey_id
    ),

    named as (
        select
            *,
            {{ as_name([
                'check_name', 'if(input_table is null, table_name, null)', 'if(input_column is null, column_name, null)',
                'species', 'coalesce(survey_id, nullif(concat_ws(\' \', coast, season), \'\'))', "'haul ' || haul_id",
                "coalesce('drag ' || drag_id, 'landing ' || landing_id, 'vessel ' || vessel_code || coalesce(' on ' || drag_date, ''))",
                'code', "coalesce(array_to_string(years, '+'), cast(year as varchar))",
            ]) }} as shared_key,
            {{ numbered('shared_key', 'observed, source_file, source_line') }} as finding_key
        from located
    ),

    worded as (
        select
            named.* exclude (
                input_table, input_column, suspect, is_error, matters, named_subject, shared_key, feeds, could_be_real, advice
            ) replace (
                coalesce(named.table_name, named.input_table) as table_name,
                coalesce(named.other_table_name, words.other_table) as other_table_name,
                coalesce(named.column_name, named.input_column) as column_name,
                coalesce(named.years, if(named.year is null, null, [named.year])) as years,
                case when named.status = 'failed' then coalesce(named.description, {{ filled_sentence('named', 'words') }}) end
                    as description
            ),
            case
                when named.is_error then if(named.matters, 'error', 'warning')
                else if(named.matters or not settings.is_tac_wanted, 'warning', 'note')
            end as severity,
            named.vessel_code is not null or named.drag_id is not null or named.landing_id is not null as names_vessel,
            words.title,
            concat_ws(
                ', ', named.subject,
                case
                    when len(named.years) > 1 then len(named.years) || ' years from ' || named.years[1] || ' to ' || named.years[-1]
                    when not contains(named.subject, cast(named.year as varchar)) then cast(named.year as varchar)
                end,
                named.source_file, 'line ' || named.source_line
            ) as place,
            coalesce(named.advice, named.suspect) as detail
        from named
        cross join {{ ref('run_settings') }} as settings
        left join {{ ref('check_messages') }} as words on named.check_name = words.check_name
    )

    select
        *,
        if(status in ('failed', 'accepted'), place || ': ' || concat_ws(' ', description, detail), null) as message
    from worded
{%- endmacro %}

{# Gives each row of `noticed` (check_name, observed, is_warning, message, and any keys) the columns of a finding. #}
{% macro as_notices(noticed) -%}
    select
        * exclude (is_warning),
        'notices' as suite,
        if(is_warning, 'warning', 'note') as severity,
        'failed' as status,
        false as names_vessel,
        message as detail
    from {{ noticed }}
{%- endmacro %}

{# The parts that are not null, as a name that a user can type: no spaces and no commas. #}
{% macro as_name(parts) -%}
    regexp_replace(concat_ws(':', {{ parts | join(', ') }}), '[\s,]+', '_', 'g')
{%- endmacro %}

{# A name made unique: the second row that has it ends in ~2, and so on. #}
{% macro numbered(name, order) -%}
    {{ name }} || coalesce('~' || nullif(row_number() over (partition by {{ name }} order by {{ order }}), 1), '')
{%- endmacro %}

{# A check's sentence from check_messages, with the finding's own figures in place of the words in braces. #}
{% macro filled_sentence(finding, words) -%}
    {%- set figures = {
        'observed': 'observed', 'usual': 'usual_value', 'lower': 'lower_limit', 'upper': 'upper_limit'
    } -%}
    {% for name in figures %}replace({% endfor %}
    {{ words }}.sentence
    {%- for name, column in figures.items() %}
        {%- set value = finding ~ '.' ~ column %},
        '{{ '{' ~ name ~ '}' }}',
        coalesce(if({{ words }}.is_share, {{ amount('round(100 * ' ~ value ~ ', 1)') }} || '%', {{ amount(value) }}), ''))
    {%- endfor %}
{%- endmacro %}

{#
    Adds `follows_from` to the rows of `findings`: the finding_key of another finding that probably explains this one.

    A cause has the same topic in check_messages, or a topic that check_topics lists for it. It covers the same years,
    survey and vessel. It is at least as serious, and it has no cause of its own. One drag or landing is never a cause.
#}
{% macro with_causes(findings) -%}
    with raised as (
        select
            findings.*,
            words.topic,
            findings.table_name in ('drags', 'landings') as is_logbook,
            list_append(string_split(coalesce(topics.follows, ''), ' '), words.topic) as cause_topics,
            (list_position(['error', 'warning', 'note'], findings.severity), words.position) as precedence
        from {{ findings }} as findings
        inner join {{ ref('check_messages') }} as words on findings.check_name = words.check_name
        left join {{ ref('check_topics') }} as topics on words.topic = topics.topic
        where findings.status in ('failed', 'accepted')
    ),

    pairs as (
        select effects.finding_key, causes.finding_key as cause_key, causes.precedence
        from (select *, unnest(cause_topics) as cause_topic from raised) as effects
        inner join raised as causes on effects.cause_topic = causes.topic and effects.status = causes.status
        where
            causes.drag_id is null and causes.landing_id is null
            and causes.precedence < effects.precedence and causes.check_name != effects.check_name
            and (causes.years is null or list_has_all(causes.years, effects.years))
            and causes.is_logbook = effects.is_logbook and coalesce(causes.survey_id = effects.survey_id, true)
    {%- for key in ['species', 'coast', 'season', 'haul_id', 'vessel_code', 'drag_date'] %}
            and (causes.{{ key }} is null or causes.{{ key }} = effects.{{ key }})
    {%- endfor %}
    ),

    chosen as (
        select finding_key, arg_min(cause_key, (precedence, cause_key)) as follows_from
        from pairs
        where cause_key not in (select finding_key from pairs)
        group by finding_key
    )

    select findings.*, chosen.follows_from
    from {{ findings }} as findings
    left join chosen on findings.finding_key = chosen.finding_key
{%- endmacro %}
