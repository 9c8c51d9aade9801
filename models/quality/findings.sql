{{ config(materialized='view') }}

-- All the findings. One about a haul also says what that haul is worth.

with found as (
    select * from {{ ref('input_findings') }}
    union all by name
    select * from {{ ref('result_findings') }}
)

select
    found.* replace (
        found.message
        || coalesce(format(' Without this haul, the TAC before its limits changes by {:+.0f} t.', worth.effect_t), '')
            as message
    )
from found
left join {{ ref('tac_influence') }} as worth on found.record = worth.subject and worth.kind = 'haul'
union all by name
select
    'notices' as suite,
    'unused_acceptance' as check_name,
    'warning' as severity,
    'failed' as status,
    'accepted_checks names ' || accepted.name || ', but there is no such finding.' as detail,
    detail as message
from (select unnest(accepted_checks) as name from {{ ref('run_settings') }}) as accepted
where
    contains(accepted.name, ':')
    and accepted.name not in (
        select found.finding from found
        where found.status = 'accepted'
    )
