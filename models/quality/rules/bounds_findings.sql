-- What the user must be told about the bounds that they supplied.

with changed as (
    select
        *,
        format(
            '{} {} {} (from "{}" to "{}", line {})', species, check_name, year, table_e1_status, status, source_line
        ) as change
    from {{ ref('bounds_in_force') }}
    where bounds_kind = 'user' and status != table_e1_status
),

from_trials as (
    select * from {{ ref('known_bounds') }}
    where bounds_kind = 'trials'
),

notices as (
    select
        'bounds_change_status' as check_name,
        list(distinct year order by year) as years,
        count(*) as observed,
        'Your own rows of indicator_bounds replace Table E1, and change the status of these checks: '
        || string_agg(change, '; ' order by source_line) || '.' as description
    from changed
    union all
    select
        'bounds_of_other_procedure' as check_name,
        list(distinct from_trials.year order by from_trials.year) as years,
        count(*) as observed,
        format(
            'The trials projected indicator_bounds under {}, but the procedure in force is {}. '
            || 'The bounds are still used. Run the trials again under the procedure in force.',
            string_agg(distinct from_trials.procedure, ' and '), any_value(in_force.procedure)
        ) as description
    from from_trials
    cross join {{ ref('procedure_in_force') }} as in_force
    where from_trials.procedure not in (in_force.procedure, coalesce(in_force.same_as, in_force.procedure))
    union all
    select
        'table_e1_stands' as check_name,
        list(distinct year order by year) as years,
        count(*) as observed,
        format(
            'Table E1 already has {} of the bounds that the trials gave in indicator_bounds. '
            || 'Those single checks use Table E1.', count(*)
        ) as description
    from from_trials
    semi join {{ ref('projection_bounds') }} using (check_name, species, year)
)

select
    *,
    'indicator_bounds' as table_name
from notices
where observed > 0
