{# The checks on a user's own table, `shots`, and on its columns, `measures`. They use the macros and the limits of the annual refresh. #}

with statistics as (
    select suite, subject, year, role as quantity, statistic, sample, observed
    from (
        select 'shots' as suite, column_name as subject, year, role,
            {{ statistics([['value', 'median'], ['value', 'p10'], ['value', 'p90'], ['value', 'rows']]) }}
        from measures
        where value > 0 and role is not null
        group by column_name, year, role
    )
),

limited as (
    {{ limits_by_year('statistics') }}
),

-- A lasting change is beyond its limits only where it starts. So a finding has every year that is like that one.
beyond as (
    select
        own.check_name, own.subject, own.statistic, own.role, own.suspect, own.usual_value, own.year,
        own.observed / own.usual_value as ratio,
        list(other.year order by other.year) filter (
            where other.year = own.year or (
                own.subject != '' and abs(ln(other.observed / own.observed)) < abs(ln(other.observed / own.usual_value)) / 2
            )
        ) as years,
        list(other.observed order by other.year) as series,
        list(other.year order by other.year) as all_years
    from (
        select limited.*, checks.statistic, checks.column_name as role, checks.suspect
        from limited inner join {{ ref('quality_checks') }} as checks using (check_name)
        where observed < lower_limit or observed > upper_limit
    ) as own
    inner join limited as other using (check_name, subject)
    group by all
),

-- The tenths only tell of a part of a year. `bound` is then the value that divides that part from the rest.
changes as (
    select *, if(statistic in ('p10', 'p90'), sqrt(ratio) * usual, null) as bound
    from beyond
    inner join (select subject, median(observed) as usual from statistics where statistic = 'median' group by subject) using (subject)
    where statistic in ('median', 'rows') or not exists (
        select 1 from beyond as whole
        where whole.subject = beyond.subject and whole.statistic = 'median' and list_contains(whole.years, beyond.year)
    )
    qualify row_number() over (partition by check_name, subject, years order by year) = 1
),

compared as (
    select
        changes.*,
        list_contains(years, measures.year) and coalesce((value > bound) = (ratio > 1), true) as is_changed,
        -- A vessel's effect takes up a unit that it always uses.
        measures.rate / if(bound is null, 1, vessel_rates.usual_rate) as rate,
        measures.value, (source_file, source_line) as place
    from changes
    inner join measures on changes.subject = measures.column_name and measures.value > 0
    inner join (select vessel, median(nullif(rate, 0)) as usual_rate from shots group by vessel) as vessel_rates
        on measures.vessel is not distinct from vessel_rates.vessel
),

weighed as (
    select
        * exclude (is_changed, value, rate, place),
        min(place) filter (where is_changed) as first_row,
        median(value) filter (where is_changed) / median(value) filter (where not is_changed) as step,
        median(rate) filter (where is_changed and rate > 0) / median(rate) filter (where not is_changed and rate > 0) as rate_step
    from compared
    group by all
),

with_factor as (
    select weighed.*, factors.factor, factors.meaning
    from weighed
    left join {{ ref('unit_factors') }} as factors
        on abs(abs(ln(step)) - ln(factors.factor)) < ln(1.3)
        and factors.quantity in ('any', case role when 'catch' then 'mass' when 'effort' then 'time' else 'length' end)
    qualify row_number() over (partition by check_name, subject, years order by abs(abs(ln(step)) - ln(factors.factor))) = 1
),

by_vessel as (
    select vessel, column_name, role, count(*) as sample, median(value) as own,
        own / median(own) over (partition by column_name) as ratio
    from measures
    where value > 0 and vessel is not null
    group by vessel, column_name, role
),

sentinels_found as (
    select column_name, value, count(*) as found, bool_and(could_be_real) as is_in_range, min((source_file, source_line)) as first_row
    from ({{ likely_sentinels('(from measures where role is distinct from \'rows\')') }})
    group by column_name, value
)

select
    'shot_sentinel' as check_name,
    cells.column_name,
    [cells.column_name, format('{:.10g}', cells.value)] as facts,
    format(
        '{} is {} in {} rows, the first at {}, line {}. Does it stand for a missing value?',
        cells.column_name, facts[2], found, first_row[1], first_row[2]
    ) as message,
    -- A covariate can be a code of −1, 0 and 1.
    is_in_range or (cells.value = -1 and coalesce(max(abs(others.value)) <= 3, false)) as could_be_real
from sentinels_found as cells
left join measures as others
    on cells.column_name = others.column_name and others.value not in (select value from {{ ref('sentinels') }})
group by cells.column_name, cells.value, found, is_in_range, first_row
-- A temperature of −1 is no sentinel.
having cells.value > 0 or count(*) filter (where others.value / cells.value between 0.5 and 2) = 0

union all by name

select
    check_name,
    subject as column_name,
    list_filter([subject, array_to_string(years, '+')], lambda fact: fact != '') as facts,
    format(
        '{} of {} is {:.3g} times the usual in {} (see {}, line {}). {}',
        case statistic when 'rows' then 'The number' when 'p10' then 'The lowest tenth' when 'p90' then 'The highest tenth' else 'The median' end,
        if(subject = '', 'rows', subject), ratio, array_to_string(years, ', '), first_row[1], first_row[2], suspect
    ) as message,
    coalesce(case role
        -- More effort that brings more catch is real. In another unit, it moves the catch rate the other way.
        when 'effort' then abs(ln(rate_step * step)) >= abs(ln(rate_step))
        when 'catch' then abs(ln(if(bound is null, ratio, rate_step))) < -ln(rules.steepest_collapse)
        -- A covariate can change a great deal, but not by a unit's factor when it is otherwise steady.
        when 'covariate' then factor is null or list_max(list_transform(
            series, lambda one, place: abs(ln(one / usual_value / if(list_contains(years, all_years[place]), ratio, 1)))
        )) > ln(1.5)
    end, true) as could_be_real,
    years, ratio, bound, factor, meaning
from with_factor
cross join {{ ref('quality_rules') }} as rules

union all by name

select
    check_name,
    by_vessel.column_name,
    list_prepend(by_vessel.column_name, list(vessel order by vessel)) as facts,
    format(
        'The median of {} is {}. {}', by_vessel.column_name,
        string_agg(format('{:.3g} times the fleet''s for vessel {}', ratio, vessel), ', ' order by vessel), suspect
    ) as message,
    true as could_be_real
from by_vessel
inner join {{ ref('quality_checks') }} as checks on checks.suite = 'shot_vessels' and checks.column_name = by_vessel.role
where sample >= min_rows and ratio not between lower and upper
group by check_name, by_vessel.column_name, suspect

order by message
