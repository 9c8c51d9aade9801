{{ config(materialized='table') }}

-- Each year's statistics against their limits.

with verdicts as (
    select
        limits.*,
        results.status
    from {{ ref('yearly_limits') }} as limits
    inner join {{ ref('quality_results') }} as results using (check_name, subject, year)
),

logged as (
    select
        year(drag_date) as year,
        'drag_count' as check_name,
        count(*) as observed
    from {{ ref('stg_drags') }}
    group by year
),

-- A fleet can shrink. A year that was part loaded also lacks months, or leaves landings with no drags.
part_loaded as (
    select year from logged
    where
        exists (select 1 from {{ ref('landings_without_drags') }})
        or not exists (select 1 from {{ ref('stg_landings') }})
    union
    select year from verdicts
    where status = 'failed' and check_name = 'landed_against_logged'
    union
    select year from {{ ref('support_findings') }}
    where status = 'failed' and check_name = 'months_fished'
),

-- The columns of a survey that give no swept area, and that no limit tests.
unused_columns as (
    select
        hauls.survey_id,
        unnest([
            if(count(hauls.swept_area_nm2) = count(*), 'net_width_m', null),
            {% for column in ['speed_knots', 'duration_min'] %}
                if(
                    count(coalesce(hauls.swept_area_nm2, hauls.distance_nm)) = count(*)
                    and count(coalesce(limits.min_{{ column }}, limits.max_{{ column }})) = 0,
                    '{{ column }}', null
                ){{ ',' if not loop.last }}
            {% endfor %}
        ]) as input_column
    from {{ ref('stg_survey_hauls') }} as hauls
    inner join {{ ref('survey_limits') }} as limits on hauls.survey_id = limits.survey_id
    group by hauls.survey_id
),

units as (
    select
        ones.column_name,
        {{ in_nm2('ones.one') }} as in_nm2
    from (
        values ('swept_area_nm2', 1, null, null), ('swept_area_km2', null, 1, null), ('swept_area_ha', null, null, 1)
    ) as ones (column_name, one_nm2, one_km2, one_ha)
),

-- Another unit answers a check on the swept areas if every survey fails now, and would then pass.
other_units as (
    select
        verdicts.check_name,
        {{ column_as(
            "'If the areas are in ' || other.column_name[12:]", 'survey_hauls', 'other.column_name', 'headers.header'
        ) }} as remedy
    from verdicts
    cross join {{ source('refresh', 'headers') }} as headers
    inner join units as own on headers.column_name = own.column_name
    cross join units as other
    where verdicts.check_name in ('swept_area_possible', 'swept_area_in_nm2', 'swept_area_against_tow')
    group by all
    having bool_and(
        verdicts.status = 'failed'
        and verdicts.observed * other.in_nm2 / own.in_nm2 between verdicts.lower_limit and verdicts.upper_limit
    )
)

select
    verdicts.* exclude (surveys, subject, status),
    concat_ws(' ', verdicts.subject, verdicts.surveys) as subject,
    -- A year that is short only of excluded drags was not part loaded.
    if(verdicts.status = 'failed' and logged.observed >= verdicts.lower_limit, 'not assessed', verdicts.status)
        as status,
    case verdicts.check_name
        when 'drag_count' then verdicts.year not in (select part_loaded.year from part_loaded)
        -- The fish may be very small, and a catch need not all be graded.
        when 'survey_catch_possible' then verdicts.observed < verdicts.lower_limit
        when 'categories_against_total' then verdicts.observed < verdicts.lower_limit
    end as could_be_real,
    verdicts.column_name = 'other_kg' or unused_columns.survey_id is not null as has_no_effect,
    (
        select list(other_units.remedy order by other_units.remedy) from other_units
        where other_units.check_name = verdicts.check_name
    ) as remedies
from verdicts
inner join {{ ref('quality_checks') }} as checks on verdicts.check_name = checks.check_name
left join logged on verdicts.check_name = logged.check_name and verdicts.year = logged.year
left join unused_columns
    on verdicts.survey_id = unused_columns.survey_id and checks.input_column = unused_columns.input_column
