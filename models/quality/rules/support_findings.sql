{{ config(materialized='table') }}

-- Estimates that their own data cannot support: a year that was only partly loaded, and zeros that cannot be believed.

with drags as not materialized (
    {% for series, table in [('in force', 'drags_in_force'), ('logged', 'stg_drags')] %}
        select
            '{{ series }}' as series,
            cast(year(drag_date) as integer) as year,
            month(drag_date) as month,
            1 as rate
        from {{ ref(table) }}
        {{ 'union all' if not loop.last }}
    {% endfor %}
),

years as (
    {{ months_sampled('drags') }}
),

-- The mass of a sample shows that there were fish, as a count does.
catches as (
    select
        species as series,
        survey_id as period,
        catch_kg as catch,
        sample_kg * coalesce(raising_factor, 1) as counted,
        source_file,
        source_line
    from {{ ref('stg_survey_catches') }}
    semi join {{ ref('haul_densities') }} using (survey_id, haul_id)
),

zeros as (
    {{ zeros_beside_counts('catches') }}
)

select
    'months_fished' as check_name,
    'drags' as subject,
    'cpue' as feeds,
    own.year,
    own.months as observed,
    own.usual_months as usual_value,
    own.fewest_months as lower_limit,
    case
        when not own.is_partial then 'passed'
        -- A year that is short only of excluded drags was not part loaded.
        when logged.months < own.fewest_months then 'failed'
        else 'not assessed'
    end as status,
    (
        select list(distinct {{ exclusion("'If the rest of the year cannot be loaded'", 'Only partly loaded', {
            'series': "used.coast || '_cpue'", 'year': 'used.year',
        }) }})
        from {{ ref('values_in_use') }} as used
        where used.source = 'cpue' and used.year = own.year
    ) as remedies
from years as own
inner join years as logged on own.year = logged.year
where own.series = 'in force' and logged.series = 'logged'
union all by name
select
    'species_not_recorded' as check_name,
    'survey_catches' as table_name,
    'survey' as feeds,
    survey_id,
    species,
    facts,
    -- With no TAC, the other estimates are still given.
    {{ setting('is_tac_wanted') }} is false as has_no_effect,
    format(
        'Survey {}: none of its {} hauls has {}, but {:.0f}% of the hauls do in other years. {}',
        survey_id, hauls, species, 100 * usual_share,
        if(
            is_true_absence, 'The estimate is 0.',
            'It may not have been sorted, so there is no estimate. If it was truly absent, accept '
            || finding_name || ', and the estimate is 0.'
        )
    ) as description
from {{ ref('unrecorded_species') }}
union all by name
select
    'zero_beside_sample' as check_name,
    series || ' in survey ' || period as subject,
    'survey' as feeds,
    period as survey_id,
    series as species,
    source_file,
    source_line,
    records,
    missing_share as observed,
    format(
        '{} rows have a catch_kg of 0, but a sample_kg above 0. They hide about {:.0f}% of the catch.',
        records, 100 * missing_share
    ) as description
from zeros
