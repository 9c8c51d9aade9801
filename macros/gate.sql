{# The errors among judged findings that are not accepted, with the columns that hake_omp.calculation.gate reads. #}
{% macro open_errors(findings) -%}
    select
        findings.finding_key,
        findings.full_name,
        coalesce(checks.title, findings.check_name) as title,
        findings.message as problem,
        findings.remedies,
        findings.follows_from,
        findings.acceptance_names
    from {{ findings }} as findings
    left join {{ ref('quality_checks') }} as checks on findings.check_name = checks.check_name
    where findings.severity = 'error' and findings.status = 'failed'
    order by checks.position nulls first, findings.check_name, findings.source_file, findings.source_line, findings.finding_key
{%- endmacro %}
