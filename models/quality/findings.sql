{{ config(materialized='view') }}

-- All the findings. A finding about a haul also says how much that haul changes the TAC.

with found as (
    select * exclude (follows_from) from {{ ref('input_findings') }}
    union all by name
    select * from {{ ref('result_findings') }}
),

explained as (
    {{ with_causes('found') }}
),

effects as (
    select
        survey_id,
        haul_id,
        if(
            round(effect_t) = 0,
            ' This haul does not change the TAC.',
            ' Without this haul, the TAC before its limits changes by ' || {{ signed_amount('effect_t') }} || ' t.'
        ) as sentence
    from {{ ref('tac_influence') }}
    where kind = 'haul'
),

unused_acceptances as (
    select distinct unnest(accepted_checks) as name from {{ ref('run_settings') }}
    except
    select unnest([finding, finding_key]) as name from found
    where status = 'accepted'
)

select
    explained.* replace (
        explained.detail || coalesce(effects.sentence, '') as detail,
        explained.message || coalesce(effects.sentence, '') as message
    )
from explained
left join effects
    on
        explained.survey_id = effects.survey_id and explained.haul_id = effects.haul_id
        and explained.check_name != 'influential_record'
union all by name
select
    'notices' as suite,
    'unused_acceptance' as check_name,
    'unused_acceptance:' || name as finding_key,
    'warning' as severity,
    'failed' as status,
    contains(name, ':vessel_') or contains(name, ':drag_') or contains(name, ':landing_') as names_vessel,
    name as subject,
    name as place,
    'accepted_checks names this finding, but there is no such finding.' as description,
    'Remove it from accepted_checks.' as detail,
    place || ': ' || description || ' ' || detail as message
from unused_acceptances
where contains(name, ':')
