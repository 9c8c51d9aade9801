-- The lowest biomass counts the start of the first TAC's year, so the risk is never less than limit_status's.

with years as (
    select
        runs.*,
        runs.year - settings.tac_year + 1 as elapsed,
        elapsed between 1 and settings.catch_years as is_early,
        elapsed = settings.catch_years as ends_early_years,
        elapsed = settings.projection_years as is_last
    from {{ ref('trial_runs') }} as runs
    cross join {{ ref('trial_settings') }} as settings
    where elapsed >= 0
),

of_species as (
    select
        candidate,
        trial,
        species,
        run,
        operating_model,
        avg(catch_t) filter (where is_early) as mean_catch_t,
        min(b_over_limit) filter (where elapsed > 0) as lowest_b_over_limit,
        max(b_over_bmsy) filter (where is_last) as b_over_bmsy,
        max(depletion) filter (where is_last) as depletion,
        max(cpue_recovery) filter (where ends_early_years) as cpue_recovery
    from years
    group by all
),

totals as (
    select
        candidate,
        trial,
        run,
        operating_model,
        elapsed,
        is_early,
        max(tac_t) as total_tac_t,
        max(has_no_tac) as has_no_tac,
        sum(catch_t) as total_catch_t,
        lag(total_tac_t) over (partition by candidate, trial, run order by elapsed) as earlier_tac_t
    from years
    group by candidate, trial, run, operating_model, elapsed, is_early
),

of_both as (
    select
        candidate,
        trial,
        'both' as species,
        run,
        operating_model,
        avg(total_catch_t) filter (where is_early) as mean_catch_t,
        100 * avg(abs(total_tac_t / nullif(earlier_tac_t, 0) - 1)) filter (where is_early) as annual_variation_pct,
        min(total_tac_t) as lowest_tac_t,
        round(avg(total_tac_t - total_catch_t), 3) + 0 as mean_shortfall_t,
        sum(has_no_tac) as years_without_tac
    from totals
    where elapsed > 0
    group by all
),

of_runs as (
    select * from of_species
    union all by name
    select * from of_both
)

select * from of_runs
order by candidate, trial, run, species
