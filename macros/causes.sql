{#
    Adds `follows_from` to the rows of `findings`: the finding_key of another finding that probably explains this one.

    A cause has the same topic in quality_checks, or a topic that check_topics lists for it. It covers the same years,
    survey and vessel. It is at least as serious, and it has no cause of its own. One drag or landing is never a cause.
#}
{% macro with_causes(findings) -%}
    with raised as (
        select
            findings.*,
            words.topic,
            findings.table_name in {{ logbook_tables() }} as is_logbook,
            list_append(string_split(coalesce(topics.follows, ''), ' '), words.topic) as cause_topics,
            (list_position(['error', 'warning', 'note'], findings.severity), words.position) as precedence
        from {{ findings }} as findings
        inner join {{ ref('quality_checks') }} as words on findings.check_name = words.check_name
        left join {{ ref('check_topics') }} as topics on words.topic = topics.topic
        where findings.status in ('failed', 'accepted') and words.topic is not null
    ),

    pairs as (
        select effects.finding_key, causes.finding_key as cause_key, causes.precedence
        from (select *, unnest(cause_topics) as cause_topic from raised) as effects
        inner join raised as causes on effects.cause_topic = causes.topic and effects.status = causes.status
        where
            causes.drag_id is null and causes.landing_id is null
            and causes.precedence < effects.precedence and causes.check_name != effects.check_name
            and (causes.years is null or list_has_all(causes.years, effects.years))
            and (causes.vessel_codes is null or list_contains(causes.vessel_codes, effects.vessel_code))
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
