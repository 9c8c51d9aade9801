{#
    The columns that a check can give, as a table with no rows. A column that a check leaves out is null.

    The keys say what the finding is about. `year` is also part of the name in `finding`. A check gives `years` instead
    if its finding covers several years, or is named after its line. `code` is a rule, a stratum, a gear or a category.
    `vessel_codes` is for a finding about several vessels. `records` counts the records that it is about.
    `feeds` (cpue or survey) says which part of the TAC the finding bears on. `status` is failed unless the check says
    otherwise. An error is only a warning if the value `could_be_real`, or if the record `has_no_effect` on the result.

    A notice is named after its `facts`, so that other facts make a new finding. `is_routine` makes it only a note.

    The words are only for people to read, and no name depends on them. `description` replaces the sentence in
    quality_checks, and `advice` replaces its likely cause. `remedies` are the lines that answer a stop, other than its
    acceptance. The macro row_to_add writes one. A check that gives none is answered by leaving out its records.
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
        cast(null as integer[]) as vessel_codes,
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
        cast(null as bigint) as records,
        cast(null as varchar) as feeds,
        cast(null as varchar) as status,
        cast(null as boolean) as could_be_real,
        cast(null as boolean) as has_no_effect,
        cast(null as boolean) as is_routine,
        cast(null as varchar[]) as facts,
        cast(null as varchar) as subject,
        cast(null as varchar) as description,
        cast(null as varchar) as advice,
        cast(null as varchar[]) as remedies
    where false
{%- endmacro %}

{# The one judgement of rows that have the columns of no_findings. Each step below is used only here. #}
{% macro judged(raised) -%}
    with weighed as ({{ with_severity(raised) }}),
    named as ({{ with_names('weighed') }}),
    worded as ({{ with_words('named') }}),
    accepted as ({{ with_acceptances('worded') }}),
    explained as ({{ with_causes('accepted') }})

    select * exclude (facts, is_about_last_year) from explained
{%- endmacro %}

{# Each row's check, as `registered`. A check that is not in the register is itself an error. #}
{% macro with_severity(raised) -%}
    with checked as (
        select
            found.* replace (
                if(checks.check_name is null, 'failed', coalesce(found.status, 'failed')) as status,
                if(checks.check_name is null, {{ unregistered('found.check_name') }}, found.description) as description
            ),
            checks as registered,
            case
                when found.is_routine then false
                when not checks.only_within_window and found.feeds is null then true
                else len(list_filter(in_use.keys, lambda used:
                    coalesce(used.source = found.feeds, true) and (not checks.only_within_window or (
                        coalesce(used.year = coalesce(found.year, surveys.year), list_contains(found.years, used.year), true)
                        and coalesce(used.species = found.species, true)
                        and coalesce(used.coast = coalesce(found.coast, surveys.coast), true)
                        and coalesce(used.season = coalesce(found.season, surveys.season), true)
                    ))
                )) > 0
            end as matters
        from {{ raised }} as found
        cross join (select coalesce(list(used), []) as keys from {{ ref('values_in_use') }} as used) as in_use
        left join ({{ survey_keys() }}) as surveys on found.survey_id = surveys.survey_id
        left join {{ ref('quality_checks') }} as checks on found.check_name = checks.check_name
    )

    select
        * exclude (feeds, could_be_real, has_no_effect, is_routine, matters),
        coalesce(registered.suite, 'unregistered') as suite,
        registered.column_name = 'last_year' as is_about_last_year,
        case
            when registered.check_name is null then 'error'
            when registered.severity = 'note' then 'note'
            when registered.severity = 'error'
                then if(matters and has_no_effect is not true and could_be_real is not true, 'error', 'warning')
            else if(matters or not {{ setting('is_tac_wanted') }}, 'warning', 'note')
        end as severity
    from checked
{%- endmacro %}

{# The message for a check that is not in the register. #}
{% macro unregistered(check_name) -%}
    'The check ' || {{ check_name }} || ' has no row in the seed quality_checks. Add one.'
{%- endmacro %}

{# Adds the short name `finding` and the unique `finding_key`. A finding about a survey also gets its year and coast. #}
{% macro with_names(weighed) -%}
    with surveys as ({{ survey_keys() }}),

    located as (
        select
            weighed.* replace (
                coalesce(weighed.year, surveys.year, if(len(weighed.years) = 1 and suite != 'notices', weighed.years[1], null))
                    as year,
                coalesce(weighed.coast, surveys.coast) as coast,
                coalesce(weighed.season, surveys.season) as season
            ),
            {{ as_name([
                'check_name',
                "if(subject in ('drags', 'vessel-days'), null, coalesce(subject, source_file || ':' || source_line))",
                'weighed.year',
            ]) }} as short_name
        from {{ weighed }} as weighed
        left join surveys on weighed.survey_id = surveys.survey_id
    ),

    keyed as (
        select
            *,
            if(
                suite = 'notices',
                {{ notice_name('check_name', 'facts') }},
                {{ as_name([
                    'check_name', 'if(registered.input_table is null, table_name, null)',
                    'if(registered.input_column is null, column_name, null)',
                    'species', "coalesce(survey_id, nullif(concat_ws(' ', coast, season), ''))", "'haul ' || haul_id",
                    "coalesce('drag ' || drag_id, 'landing ' || landing_id, 'vessel ' || vessel_code || coalesce(' on ' || drag_date, ''))",
                    "if(vessel_code is null, 'vessel ' || array_to_string(vessel_codes, '+'), null)",
                    'code', "coalesce(array_to_string(years, '+'), cast(year as varchar))",
                ]) }}
            ) as shared_key
        from located
    )

    select
        * exclude (short_name, shared_key),
        {{ numbered('shared_key', 'observed, source_file, source_line, facts') }} as finding_key,
        case when suite != 'notices' then short_name when is_about_last_year then shared_key end as finding
    from keyed
{%- endmacro %}

{# A check's message is its place, what was found and the likely cause. A notice's is one whole text. #}
{% macro with_words(named) -%}
    with parts as (
        select
            * exclude (registered, advice) replace (
                coalesce(table_name, registered.input_table) as table_name,
                coalesce(other_table_name, registered.other_table) as other_table_name,
                coalesce(column_name, registered.input_column) as column_name,
                coalesce(years, if(year is null, null, [year])) as years,
                if(severity = 'error' and status = 'failed', coalesce(remedies, {{ leaving_out('named') }}), null) as remedies,
                case
                    when status = 'failed' and suite != 'notices'
                        then coalesce(description, {{ filled_sentence('named', 'registered') }})
                end as description
            ),
            coalesce(vessel_code, vessel_codes[1]) is not null or coalesce(drag_id, landing_id) is not null as names_vessel,
            if(suite = 'notices', null, registered.title) as title,
            if(suite = 'notices', null, concat_ws(
                ', ', subject,
                case
                    when suite = 'scatter' then null
                    when len(named.years) > 1 then len(named.years) || ' years from ' || named.years[1] || ' to ' || named.years[-1]
                    when not contains(subject, cast(year as varchar)) then cast(year as varchar)
                end,
                source_file, 'line ' || source_line
            )) as place,
            if(suite = 'notices', named.description, coalesce(advice, registered.suspect)) as detail
        from {{ named }} as named
    )

    select
        *,
        if(status = 'failed', concat(place || ': ', concat_ws(' ', description, detail)), null) as message
    from parts
{%- endmacro %}

{# The year, coast and season of each survey that has hauls. #}
{% macro survey_keys() -%}
    select survey_id, any_value(year) as year, any_value(coast) as coast, any_value(season) as season
    from {{ ref('stg_survey_hauls') }}
    group by survey_id
{%- endmacro %}

{# A notice's name has its facts if they are short and plain, and otherwise their hash. #}
{% macro notice_name(check_name, facts) -%}
    {%- set joined = "nullif(array_to_string(" ~ facts ~ ", ':'), '')" -%}
    {{ as_name([
        check_name,
        "if(regexp_full_match(" ~ joined ~ ", '[\\w.:/ -]{1,60}'), " ~ joined ~ ", " ~ facts ~ "[1] || ':' || left(md5(" ~ joined ~ "), 12))",
    ]) }}
{%- endmacro %}

{# Such as `vessels 3, 6, 9`. #}
{% macro vessel_names(codes) -%}
    if(len({{ codes }}) = 1, 'vessel ', 'vessels ') || array_to_string({{ codes }}, ', ')
{%- endmacro %}

{# The parts that are not null, as a name that a user can type: no spaces and no commas. #}
{% macro as_name(parts) -%}
    regexp_replace(concat_ws(':', {{ parts | join(', ') }}), '[\s,]+', '_', 'g')
{%- endmacro %}

{# A name made unique: the second row that has it ends in ~2, and so on. #}
{% macro numbered(name, order) -%}
    {{ name }} || coalesce('~' || nullif(row_number() over (partition by {{ name }} order by {{ order }}), 1), '')
{%- endmacro %}

{# A check's sentence from quality_checks, with the finding's own figures in place of the words in braces. #}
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
