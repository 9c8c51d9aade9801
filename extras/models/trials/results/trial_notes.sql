with candidates as (
    select * from {{ ref('trial_candidates') }}
),

notes as (
    select * from {{ ref('catch_notes') }}
    union all by name
    select * from {{ ref('fit_notes') }}
    union all by name
    select * from {{ ref('design_notes') }}
    union all by name
    select
        'limit_breach' as kind,
        true as is_serious,
        species,
        year,
        format(
            'The limit reference point is {}. There is a {:.0f}% chance that the spawning biomass of {} at the start '
            || 'of {} is below its level of {} ({:.0f}% to {:.0f}% across the models). '
            || 'Appendix D asks the working group to consider exceptional circumstances.',
            status, 100 * chance_below_limit, species, year, limit_year,
            100 * lowest_model_chance, 100 * highest_model_chance
        ) as message
    from {{ ref('limit_status') }}
    where is_reference_set and status != 'not breached'
    union all by name
    select
        'left_out_candidate' as kind,
        true as is_serious,
        candidate,
        candidate || ' is left out. ' || failure as message
    from candidates
    where failure is not null
    union all by name
    select
        'target_out_of_reach' as kind,
        true as is_serious,
        *
    from ({{ typed_rows(ref('candidate_set'), 'missed', {'candidate': 'varchar', 'message': 'varchar'}) }})
    union all by name
    select
        'same_indices' as kind,
        candidate,
        candidate || ' treats the logbooks differently from the procedure in force. '
        || 'The trials do not simulate logbooks, so they try only its control rule.' as message
    from candidates
    where changes_indices
    union all by name
    select
        'schedule_scaled' as kind,
        candidate,
        format(
            'In {}, {} has a schedule. Tuning kept its shape, and scaled it so that its largest value is {:g}.',
            candidate, tuned_parameter, tuned_value
        ) as message
    from candidates
    where is_schedule_scaled
    union all by name
    select
        'years_without_tac' as kind,
        candidate,
        trial,
        format('In the trial {}, {} gives no TAC in some years. The last TAC is then kept.', trial, candidate)
            as message
    from {{ ref('trial_statistics') }}
    where statistic = 'years_without_tac' and upper > 0
)

select * replace (coalesce(is_serious, false) as is_serious)
from notes
order by notes.is_serious desc nulls last, kind != 'limit_breach' asc, kind asc, message asc
