-- The TAC step by step. Each working is arithmetic that gives the value beside it.
-- depends_on: {{ ref('tac_series') }} {{ ref('tac_by_species') }} {{ ref('tac_recommendation') }}

with sums as (
    select
        species,
        string_agg(format('{:.6f} * {:.6f}', weight, slope), ' + ' order by series) as trend_working,
        string_agg(format('{:.6f} * {:.6f}', level_weight, level), ' + ' order by series) as level_working
    from tac_series
    group by species
),

steps as (
    select
        species,
        [
            ('trend s', trend, trend_working),
            ('level J', level, level_working),
            ('previous catch C*, t', previous_catch_t, format('{:.0f} * {:.6f}', previous_tac_t, catch_share)),
            (
                'catch by trend, t', trend_catch_t,
                coalesce(
                    format('{:.1f} * (1 + {:g} * ({:.6f} - {:g}))', previous_catch_t, responsiveness, trend, target),
                    format('{:.1f}', trend_catch_t)
                )
            ),
            ('penalty, t', penalty_t, format('{:g} * least({:.6f} - {:g}, 0) ^ 2', c_t, level, p)),
            (
                'catch by level, t', level_catch_t,
                coalesce(format('{:g} + {:g} * ({:.6f} - 1) - {:.1f}', a_t, b_t, level, penalty_t), format('{:g}', a_t))
            ),
            (
                'blended catch, t', terms.unconstrained_t,
                format('{:g} * {:.1f} + {:g} * {:.1f}', w, trend_catch_t, 1 - w, level_catch_t)
            )
        ] as lines
    from tac_by_species as terms
    inner join sums using (species)
    cross join tac_recommendation
    union all
    select
        'both' as species,
        [
            (
                'before the limits, t', unconstrained_t,
                (select string_agg(format('{:.1f}', parts.unconstrained_t), ' + ') from tac_by_species as parts)
            ),
            ('lower limit, t', lower_limit_t, format('{:.0f} * (1 - {:g})', previous_tac_t, max_decrease)),
            ('upper limit, t', upper_limit_t, format('{:.0f} * (1 + {:g})', previous_tac_t, max_increase)),
            (
                'TAC, t', tac_t,
                format(
                    if(
                        binding_limit in ('max_tac', 'min_tac', 'fixed_tac'), 'round({3:.2f})',
                        'round(least(greatest({0:.2f}, {1:.2f}), {2:.2f}))'
                    ),
                    coalesce(unconstrained_t, 0), coalesce(lower_limit_t, 0), coalesce(upper_limit_t, 0), limited_t
                )
            )
        ] as lines
    from tac_recommendation
),

numbered as (
    select
        species,
        unnest(lines) as line,
        generate_subscripts(lines, 1) as place
    from steps
)

select
    row_number() over (order by species desc, place asc) as step,
    species,
    line[1] as quantity,
    line[2] as value,
    line[3] as working
from numbered
where line[3] is not null
order by step
