-- Gives each record its effort and the GLM's factors (Glazer 1999, section 17.4.2). Effort is traps pulled, one
-- bakkie day, or a deck-boat's bakkies. A pull is double if more traps were pulled than set.

with records as (
    select
        records.*,
        months.month,
        {{ split_year('records.catch_date', 'rules.first_month') }} as year,
        case records.method
            when 'trap' then records.traps_pulled
            when 'bakkie' then 1
            when 'deck_boat' then records.bakkies
        end as effort,
        case
            when records.method != 'trap' or records.traps_pulled <= records.traps_set then 'single'
            when records.traps_pulled > records.traps_set then 'double'
        end as pull
    from {{ ref('stg_west_lobster_catches') }} as records
    cross join {{ ref('west_lobster_rules') }} as rules
    left join {{ ref('west_lobster_months') }} as months on month(records.catch_date) = months.calendar_month
)

select
    records.* exclude (is_rejected),
    {{ reasons({
        'rejected_row': 'records.is_rejected',
        'earlier_size_limit': 'records.year < rules.first_year',
        'outside_season': 'records.catch_date is not null and records.month is null',
        'other_area': 'areas.area is null',
        'no_effort': 'coalesce(records.effort, 0) = 0',
        'no_traps_set': "records.method = 'trap' and coalesce(records.traps_set, 0) = 0",
        'no_catch_recorded': 'records.catch_kg is null',
    }) }} as exclusion_reasons
from records
cross join {{ ref('west_lobster_rules') }} as rules
left join {{ ref('west_lobster_areas') }} as areas on records.area = areas.area
