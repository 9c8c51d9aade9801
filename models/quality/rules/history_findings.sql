-- The TACs and catches against what is possible, against the year before, and against each other.

with history as (
    select
        *,
        paradoxus_t + capensis_t as catch_t,
        -- Only the catches' ratio is used, so they may be given as shares.
        round(catch_t, 6) in (1, 100, 1000) as are_shares,
        lag(tac_t ignore nulls) over (order by year) as earlier_tac_t,
        coalesce(tac_t, lead(tac_t) over (order by year)) as nearest_tac_t
    from {{ ref('stg_catch_history') }}
),

quantities as (
    select
        year,
        source_file,
        source_line,
        catch_t,
        tac_t,
        earlier_tac_t,
        tac_t / earlier_tac_t as tac_step,
        paradoxus_t / nullif(catch_t, 0) as paradoxus_share,
        case when not are_shares then nullif(catch_t, 0) / nearest_tac_t end as catch_over_tac
    from history
),

measured as (
    select * from quantities unpivot (observed for quantity in (tac_t, tac_step, paradoxus_share, catch_over_tac))
)

select
    checks.check_name,
    measured.year,
    measured.source_file,
    measured.source_line,
    'catch history' as subject,
    measured.observed,
    checks.lower as lower_limit,
    checks.upper as upper_limit,
    if(measured.observed between checks.lower and checks.upper, 'passed', 'failed') as status,
    -- The rule reads last year's TAC and one year's catches. Any other row is only a record.
    measured.year != in_force.tac_year - if(measured.quantity = 'paradoxus_share', in_force.catch_share_lag_years, 1)
    or (measured.quantity = 'tac_step' and measured.earlier_tac_t not between tonnes.lower and tonnes.upper)
        as has_no_effect
from measured
cross join {{ limits_of('tac_in_tonnes') }} as tonnes
inner join {{ ref('quality_checks') }} as checks
    on checks.suite = 'catch_history' and measured.quantity = checks.column_name
cross join {{ ref('procedure_in_force') }} as in_force
