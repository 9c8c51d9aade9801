-- What this build should have carried over from last year, but has not. It is an error to contradict an adoption. A
-- procedure that the user names is a decision, and so only a warning.

{% set keys = exclusion_keys().split() %}

with adoption_in_force as (
    select
        this_run.*,
        this_run.adopted_for_year is not null
        and coalesce(this_run.adopted_procedure != settings.based_on, true) as is_other_adopted
    from {{ source('refresh', 'this_run') }} as this_run
    cross join {{ ref('run_settings') }} as settings
),

last_year as (
    select
        *,
        format(
            'the {} run for {} (run {})',
            if(adopted_tac_t is null, 'last', 'adopted'), tac_year, cast(split_part(run_id, '_', 1) as integer)
        ) as run_name
    from {{ source('refresh', 'earlier_runs') }}
    where is_last_year
),

in_force as (
    select
        history.*,
        [cast(history.year as varchar), format('{:.0f}', history.tac_t)] as facts,
        format(
            '{}, line {}: the TAC for {} is given as {} t,',
            history.source_file, history.source_line, history.year, {{ amount('history.tac_t') }}
        ) as opening
    from {{ ref('stg_catch_history') }} as history
    inner join {{ ref('run_settings') }} as settings on history.year = settings.tac_year - 1
    where history.tac_t is not null
),

changes as (
    select
        cause,
        string_agg(sentence, ' ' order by position) as sentences,
        flatten(list(facts order by position)) as facts
    from {{ source('refresh', 'changes_from_last_year') }}
    group by cause
),

-- A row is kept if one of this year's is the same or wider. Rows whose codes are withheld can only be counted.
earlier_exclusions as (
    select
        earlier.position,
        earlier.reason,
        (
            select count(*) from {{ ref('stg_exclusions') }} as exclusions
            where
                true
                {% for key in keys %}
                    and (
                        exclusions.{{ key }} is null
                        or earlier.{{ key }} in (cast(exclusions.{{ key }} as varchar), 'withheld')
                    )
                {% endfor %}
        ) >= if(earlier.is_withheld, count(*) over (partition by {{ keys | join(', ') }}), 1) as is_kept
    from {{ source('refresh', 'earlier_exclusions') }} as earlier
)

select
    changes.cause || '_changed' as check_name,
    list_prepend(cast(last_year.tac_year as varchar), changes.facts) as facts,
    format(
        if(
            changes.cause = 'procedure',
            'The procedure differs from that of {}. {} If you did not intend this, check that last year''s '
            || 'procedure file is in the input folder.',
            'A setting differs from that of {}. {} If you did not intend this, give last year''s value '
            || 'with --set.'
        ),
        last_year.run_name, changes.sentences
    ) as description
from changes
cross join last_year
union all by name
select
    limits.check_name,
    [cast(settings.tac_year as varchar)] as facts,
    'Which procedure is in force? None is named, and ' || case
        when not this_run.is_other_adopted
            then format(
                '{} serves by default only for the TACs of {:.0f} to {:.0f}. This TAC is for {}.',
                settings.procedure, limits.lower, limits.upper, settings.tac_year
            )
        else format(
            'the default, {}, would replace {}, under which the TAC for {} was adopted.',
            settings.procedure, coalesce(this_run.adopted_procedure, 'the procedure'), this_run.adopted_for_year
        )
    end as description,
    [
        'If it is your own, put its file in the input folder as procedure.yml.',
        format('If it is {0}, set procedure={0}', coalesce(built_in.procedure, settings.procedure))
    ] as remedies
from {{ ref('run_settings') }} as settings
cross join adoption_in_force as this_run
cross join {{ limits_of('procedure_not_named') }} as limits
left join {{ ref('procedures') }} as built_in on this_run.adopted_procedure = built_in.procedure
where
    this_run.is_default_procedure and settings.is_tac_wanted
    and (this_run.is_other_adopted or settings.tac_year not between limits.lower and limits.upper)
union all by name
select
    'tac_in_force_differs' as check_name,
    list_append(in_force.facts, format('{:.0f}', coalesce(last_year.adopted_tac_t, last_year.tac_t))) as facts,
    'catch_history' as table_name,
    in_force.source_file,
    in_force.source_line,
    in_force.opening || if(
        last_year.adopted_tac_t is null,
        format(' but {} recommended {} t.', last_year.run_name, {{ amount('last_year.tac_t') }}),
        format(' but {} t was set with {}.', {{ amount('last_year.adopted_tac_t') }}, last_year.run_name)
    ) || if(last_year.adopted_tac_t is null, format(
        ' If the given TAC is right, record it with `hake-omp adopt {} --tac {:.0f}`.', last_year.run_id, in_force.tac_t
    ), '') as description,
    last_year.adopted_tac_t is null as could_be_real,
    [
        format('If the adopted TAC is right, change tac_t on that line to {:.0f}.', last_year.adopted_tac_t),
        format(
            'If the given TAC is right, run: hake-omp adopt {} --tac {:.0f} --output "{}"',
            last_year.run_id, in_force.tac_t, this_run.output
        )
    ] as remedies
from in_force
cross join {{ source('refresh', 'this_run') }} as this_run
inner join last_year on in_force.year = last_year.tac_year
where
    not last_year.is_in_doubt
    and abs(in_force.tac_t - coalesce(last_year.adopted_tac_t, last_year.tac_t)) > 0.5
    and (last_year.adopted_tac_t is not null or in_force.tac_t is distinct from last_year.metarule_tac_t)
union all by name
select
    'tac_in_force_not_as_fixed' as check_name,
    list_append(in_force.facts, format('{:.0f}', this_run.fixed_previous_tac_t)) as facts,
    'catch_history' as table_name,
    in_force.source_file,
    in_force.source_line,
    format(
        '{} but the procedure fixed it at {} t.', in_force.opening, {{ amount('this_run.fixed_previous_tac_t') }}
    ) as description
from in_force
cross join {{ source('refresh', 'this_run') }} as this_run
where abs(in_force.tac_t - this_run.fixed_previous_tac_t) > 0.5
union all by name
select
    'exclusion_dropped' as check_name,
    [cast(last_year.tac_year as varchar), string_agg(earlier.position, '_' order by earlier.position)] as facts,
    format(
        'An exclusion of {} is no longer in exclusions, or is narrower. Its reason was: {}', last_year.run_name,
        earlier.reason
    ) as description
from earlier_exclusions as earlier
cross join last_year
where not earlier.is_kept
group by last_year.tac_year, last_year.run_name, earlier.reason
