with problems as (
    select record ->> 'problem' as problem
    from {{ result_rows(ref('tac_calculation'), 'problems') }}
),

-- What the logbook side knows of the cause: unlinked vessels, or a year with every drag excluded.
causes as (
    select record ->> 'problem' as problem
    from {{ result_rows(ref('cpue_fit'), 'notes') }}
    union all
    select 'Every drag of ' || year || ' is excluded, most for ' || arg_max(reason, drags) || '.' as problem
    from {{ ref('exclusion_summary') }}
    where year not in (select fitted.year from {{ ref('cpue_index') }} as fitted)
    group by year
)

select problem from problems
union all
select problem from causes
where exists (select 1 from problems)
