-- Every finding. One about some records also says how much they change the TAC, and which what-if shows that.

with raised as (
    select
        *,
        false as needs_fit
    from {{ ref('raised_by_inputs') }}
    union all by name
    select
        *,
        true as needs_fit
    from {{ ref('raised_by_results') }}
),

found as (
    {{ judged('raised') }}
),

priced as (
    {{ with_prices('found') }}
),

uses as (
    select
        unnest(acceptance_names) as name,
        names_vessel
    from found
),

-- Only the archive can remember a finding about a vessel. Without it, only a full name says what was accepted.
doubtful_acceptances as (
    select
        acceptances.*,
        if(acceptances.name in (select uses.name from uses), 'forgotten_acceptance', 'unused_acceptance') as check_name
    from {{ ref('stg_acceptances') }} as acceptances
    cross join {{ ref('run_settings') }} as settings
    where
        (acceptances.name not in (select uses.name from uses) and (contains(acceptances.name, ':') or not is_setting))
        or (
            acceptances.name in (
                select uses.name from uses
                where uses.names_vessel
            )
            and not settings.archive and not acceptances.is_setting and acceptances.accepted_value is null
        )
    qualify row_number() over (partition by acceptances.name order by acceptances.is_setting) = 1
)

select * from priced
union all by name
select
    'notices' as suite,
    check_name,
    check_name || ':' || name as finding_key,
    -- It is normal for an accepted finding to pass out of the data in later years.
    if(
        check_name = 'unused_acceptance' and not is_setting
        and name in (select earlier.name from {{ source('refresh', 'earlier_acceptances') }} as earlier),
        'note', 'warning'
    ) as severity,
    'failed' as status,
    regexp_matches(name, ':(vessels?|drag|landing)_') as names_vessel,
    source_file,
    source_line,
    name as subject,
    name as place,
    if(is_setting, 'accepted_checks', 'accepted_findings') || if(
        check_name = 'unused_acceptance',
        ' names this finding, but there is no such finding.',
        ' names this finding, but with archive: false its value cannot be remembered.'
    ) as description,
    if(
        check_name = 'unused_acceptance',
        'Correct the name, or remove it.',
        'Use its full_name in data_quality, so that a worse value is raised again.'
    ) as detail,
    place || ': ' || description || ' ' || detail as message
from doubtful_acceptances
