{#
    Applies the user's acceptances to the rows of `findings`.

    An acceptance covers a finding as it was. A full name says what that was, because it has its key and value.
    For a shorter name, the history says what it covered when it was first used. An error is accepted only by its
    full name, or by a name under which the history holds its acceptance.
#}
{% macro with_acceptances(findings) -%}
    with first_covered as (
        select * from {{ source('refresh', 'earlier_acceptances') }}
        qualify run_number = min(run_number) over (partition by name)
    ),

    first_years as (
        select name, flatten(list(years)) as years from first_covered
        group by name
    ),

    by_old_name as ({{ covered_by_old_names(findings) }}),

    in_full as (
        select
            *,
            if(
                status = 'failed',
                finding_key || coalesce('=' || format('{:.6g}', if(isfinite(observed), observed, null)), ''),
                null
            ) as full_name
        from {{ findings }}
    ),

    candidates as (
        select
            findings.finding_key,
            acceptances.*,
            case
                when findings.severity = 'error'
                    then
                        (
                            acceptances.name_without_value = findings.finding_key
                            and {{ is_no_worse('findings', 'acceptances.accepted_value') }}
                        )
                        or acceptances.name = findings.full_name
                        or (by_old_name.name is not null and first_years.name is not null)
                        or exists (
                            select 1 from {{ source('refresh', 'earlier_acceptances') }} as held
                            where
                                held.name = acceptances.name and held.finding_key = findings.finding_key
                                and {{ is_no_worse('findings', 'held.observed') }}
                        )
                when by_old_name.name is not null then true
                when acceptances.accepted_value is not null
                    then {{ is_no_worse('findings', 'acceptances.accepted_value') }}
                when acceptances.is_setting
                    then
                        acceptances.name = findings.check_name or first_years.name is null
                        or findings.years is null or list_has_all(first_years.years, findings.years)
                when first_years.name is not null
                    then first_covered.name is not null and {{ is_no_worse('findings', 'first_covered.observed') }}
                -- A name that has no year can fit the findings of several. It covers only the earliest.
                else
                    acceptances.name = findings.check_name
                    or (
                        findings.years[1]
                        is not distinct from min(findings.years[1]) over (partition by acceptances.name)
                    )
            end as is_covered
        from in_full as findings
        cross join {{ ref('stg_acceptances') }} as acceptances
        left join first_years on acceptances.name = first_years.name
        left join first_covered
            on acceptances.name = first_covered.name and findings.finding_key = first_covered.finding_key
        left join by_old_name on acceptances.name = by_old_name.name and findings.finding_key = by_old_name.finding_key
        where
            findings.status = 'failed' and findings.suite != 'unregistered' and (
                acceptances.name_without_value in (findings.check_name, findings.finding, findings.finding_key)
                or (first_covered.name is not null and not acceptances.is_setting)
                or by_old_name.name is not null
            )
    ),

    verdicts as (
        select
            finding_key,
            bool_or(is_covered) as is_accepted,
            coalesce(list(name order by name) filter (where is_covered), list(name order by name)) as acceptance_names,
            arg_max_null(reason, source_line) filter (where is_covered) as acceptance_reason,
            arg_max_null(accepted_by, source_line) filter (where is_covered) as accepted_by
        from candidates
        group by finding_key
    )

    select
        findings.* replace (if(verdicts.is_accepted, 'accepted', findings.status) as status),
        verdicts.acceptance_names,
        verdicts.acceptance_reason,
        verdicts.accepted_by
    from in_full as findings
    left join verdicts on findings.finding_key = verdicts.finding_key
{%- endmacro %}

{# Whether a finding is no further beyond its limit than the accepted value, to the six digits of a full name. #}
{% macro is_no_worse(finding, accepted) -%}
    {%- set observed, slack = finding ~ '.observed', '1e-5 * abs(' ~ accepted ~ ')' -%}
    case
        when {{ observed }} is null or {{ accepted }} is null then {{ observed }} is null and {{ accepted }} is null
        when {{ observed }} = {{ accepted }} then true
        when {{ observed }} < {{ finding }}.lower_limit then {{ observed }} >= {{ accepted }} - {{ slack }}
        when {{ observed }} > {{ finding }}.upper_limit then {{ observed }} <= {{ accepted }} + {{ slack }}
        else abs({{ observed }}) <= abs({{ accepted }}) + {{ slack }}
    end
{%- endmacro %}
