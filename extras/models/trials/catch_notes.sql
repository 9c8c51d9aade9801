-- What is assumed or doubtful about the catches that the stocks are fitted to.

with catches as (
    select
        *,
        sum(recorded_t) over (partition by split, year) as recorded_total_t
    from {{ ref('trial_catches') }}
    where catch_t is not null
),

-- A further history may split the catch between the species in another way, so only its total is compared.
compared as (
    select
        catches.year,
        if(catches.recorded_t is null, 'catch_far_from_tac', 'catches_disagree') as kind,
        case
            when catches.recorded_t is null then catches.total_t / nullif(catches.tac_t, 0)
            when catches.split_number = 1 then catches.catch_t / nullif(catches.recorded_t, 0)
            else catches.total_t / nullif(catches.recorded_total_t, 0)
        end - 1 as difference
    from catches
    cross join {{ ref('trial_settings') }} as settings
    where
        abs(difference) > if(kind = 'catches_disagree', settings.max_catch_difference, settings.max_catch_off_tac)
),

differences as (
    select
        kind,
        array_to_string(list_sort(list(distinct year)), ', ') as years,
        100 * arg_max(difference, abs(difference)) as largest_pct
    from compared
    group by kind
),

first_years as (
    select min(catches.year) as year
    from catches
    cross join {{ ref('trial_settings') }} as settings
    group by catches.split, settings.max_first_catch
    having arg_min(catches.total_t, catches.year) > settings.max_first_catch * max(catches.total_t)
)

select
    kind,
    true as is_serious,
    format(
        'annual_catches differs from the {} of catch_history in {}, by up to {:+.0f}%. '
        || 'The stocks are fitted to annual_catches, so every risk depends on it. Check both tables.',
        if(kind = 'catches_disagree', 'catches', 'TAC'), years, largest_pct
    ) as message
from differences
union all by name
select distinct
    'assumed_catch' as kind,
    year,
    format(
        'The catch of {} is not given. It is taken to equal the TAC, with the species'' shares of the year before.',
        year
    ) as message
from catches
where is_assumed
union all by name
select distinct
    'late_start' as kind,
    year,
    format(
        'The catches start in {}, and are already large. The model assumes that there was no fishing before then.', year
    ) as message
from first_years
