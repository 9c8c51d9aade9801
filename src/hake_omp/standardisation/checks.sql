{# The checks on a user's own table, `measures`, with the macros and the limits of the annual refresh. #}

with by_year as (
    select 'shots' as suite, column_name as subject, year, role,
        {{ statistics([['value', 'median'], ['value', 'p10'], ['value', 'p90'], ['value', 'rows']]) }}
    from measures
    where value > 0 and role is not null
    group by column_name, year, role
),

statistics as (
    select suite, subject, year, role as quantity, statistic, sample, observed from by_year
),

limited as (
    {{ limits_by_year('statistics') }}
),

by_vessel as (
    select vessel, column_name, role, count(*) as sample, median(value) as own,
        own / median(own) over (partition by column_name) as ratio
    from measures
    where value > 0 and vessel is not null
    group by vessel, column_name, role
),

sentinel_cells as (
    {{ likely_sentinels('(from measures where role is distinct from \'rows\')') }}
)

select
    format(
        '{} is {:g} in {} rows, the first at {}, line {}. Does it stand for a missing value? If so, list it under missing_values.',
        column_name, value, count(*), min(source_file), arg_min(source_line, (source_file, source_line))
    ) as message
from sentinel_cells as cells
-- A temperature of −1 is no sentinel.
where not exists (
    select 1 from measures
    where measures.column_name = cells.column_name and cells.value < 0 and measures.value / cells.value between 0.5 and 2
        and measures.value != cells.value
)
group by column_name, value
union all
select
    format(
        '{} of {} is {}. {}',
        if(subject = '', 'The number', 'The ' || replace(replace(statistic, 'p10', 'lowest tenth'), 'p90', 'highest tenth')),
        if(subject = '', 'rows', subject),
        string_agg(format('{:.3g} times the usual in {}', observed / usual_value, year), ', ' order by year),
        suspect
    ) as message
from (
    select * from limited inner join {{ ref('quality_checks') }} using (check_name)
    where observed < lower_limit or observed > upper_limit
    qualify row_number() over (partition by subject, year order by statistic) = 1
)
group by subject, statistic, suspect
union all
select
    format(
        'The median of {} is {}. {}', by_vessel.column_name,
        string_agg(format('{:.3g} times the fleet''s for vessel {}', ratio, vessel), ', ' order by vessel), suspect
    ) as message
from by_vessel
inner join {{ ref('quality_checks') }} as checks on checks.suite = 'shot_vessels' and checks.column_name = by_vessel.role
where sample >= min_rows and ratio not between lower and upper
group by by_vessel.column_name, suspect
order by message
