{#
    Release 1.2.0 named a notice after a hash of its words. This gives the finding_key that each such `name` covers.
    If the words have changed since, the name covers the notice whose facts are in the message that the history kept.
    With no such message, the old names of one check and file cover its notices, unless there are more notices than names.
#}
{% macro covered_by_old_names(findings) -%}
    with old_names as (
        select distinct
            name,
            name[:-10] as stem,
            (
                select regexp_replace(arg_min(earlier.message, earlier.run_number), '(\d) (\d{3})', '\1\2', 'g')
                from {{ source('refresh', 'earlier_acceptances') }} as earlier
                where earlier.name = acceptances.name
            ) as old_message
        from {{ ref('stg_acceptances') }} as acceptances
        where regexp_matches(name, ':[0-9a-f]{8}$')
    ),

    pairs as (
        select
            old_names.*,
            notices.finding_key,
            notices.facts,
            notices.is_about_last_year,
            name[-8:] = left(md5(
                if(is_about_last_year, regexp_replace(message, '^.*, line [0-9]+:|\(run [0-9]+\)', '', 'g'), message)
            ), 8) as has_same_words
        from {{ findings }} as notices
        inner join old_names on old_names.stem = {{ as_name(['check_name', 'if(is_about_last_year, null, source_file)']) }}
        where notices.facts is not null
    ),

    reworded as (
        select * from pairs
        qualify not bool_or(has_same_words) over (partition by name) and not bool_or(has_same_words) over (partition by finding_key)
    )

    select name, finding_key from pairs where has_same_words
    union all
    select name, finding_key from reworded
    qualify if(
        old_message is null,
        not is_about_last_year
        and count(distinct finding_key) over (partition by stem) <= count(distinct name) over (partition by stem),
        list_bool_and(list_transform(
            facts, lambda fact: regexp_matches(old_message, '(^|[^\w.])' || regexp_escape(fact) || '($|\.?[^\w.]|\.$)')
        ))
    )
{%- endmacro %}
