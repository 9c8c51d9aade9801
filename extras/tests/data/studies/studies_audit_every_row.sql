{% set audits = {
    'hake_study_audit': source('inputs', 'drags'),
    'south_lobster_audit': source('studies', 'south_lobster_sets'),
    'west_lobster_audit': source('studies', 'west_lobster_catches'),
} %}

with counted as (
    {% for audit, input in audits.items() %}
        select
            '{{ audit }}' as audit,
            (select count(*) from {{ ref(audit) }}) as audited_rows,
            (select count(*) from {{ input }}) as input_rows
        {{ 'union all' if not loop.last }}
    {% endfor %}
)

select * from counted
where audited_rows != input_rows
