{{ config(materialized='table') }}

-- What the reader noticed. A notice only warns if the result uses none of the rows and columns that it puts in doubt.
-- All years of the logbooks feed one fit, so all their rows are used.

with notices as (
    select
        *,
        row_number() over (order by source_file, kind, facts, message) as notice_number
    from {{ source('refresh', 'input_notices') }}
),

surveys as (
    select distinct
        hauls.survey_id,
        hauls.year,
        hauls.coast,
        hauls.season,
        limits.limits_from is not null as has_limits
    from {{ ref('stg_survey_hauls') }} as hauls
    left join {{ ref('survey_limits') }} as limits on hauls.survey_id = limits.survey_id
),

-- The series that each row bears on. A null stands for all.
input_rows as (
    {%- for table, columns in {
        'survey_hauls': 'survey_id',
        'survey_catches': 'survey_id, species',
        'survey_indices': 'year, species, coast, season',
        'cpue_indices': 'year, species, coast',
        'catch_history': 'year',
    }.items() %}
        select
            '{{ table }}' as table_name,
            source_file,
            source_line,
            {{ columns }}
        from {{ ref('stg_' ~ table) }}
        union all by name
    {%- endfor %}
    select
        'exclusions' as table_name,
        source_file,
        source_line,
        survey_id,
        species,
        if(series is null and haul_id is null and exists (from {{ ref('stg_drags') }}), null, year) as year
    from {{ ref('stg_exclusions') }}
),

doubted_rows as (
    select
        notices.notice_number,
        input_rows.* exclude (table_name, source_file, source_line)
    from notices
    inner join input_rows on notices.table_name = input_rows.table_name
    where
        list_contains(coalesce(notices.files, [notices.source_file]), input_rows.source_file)
        and coalesce(list_contains(notices.lines, input_rows.source_line), true)
    union by name
    select
        notice_number,
        unnest(unread_rows, recursive := true) as unread_row
    from notices
),

located as (
    select
        notices.notice_number,
        notices.column_name,
        doubted_rows.species,
        coalesce(surveys.year, doubted_rows.year) as year,
        coalesce(surveys.coast, doubted_rows.coast) as coast,
        coalesce(surveys.season, doubted_rows.season) as season,
        case
            when notices.table_name in ('survey_hauls', 'survey_catches', 'survey_indices') then 'survey'
            when notices.table_name = 'cpue_indices' then 'cpue'
            else notices.table_name
        end as source,
        -- Where a file does without a speed or a duration, they could serve only the limits on a valid haul.
        notices.kind in ('ignored_column', 'uneven_columns') and not surveys.has_limits
        and notices.column_name in ('speed_knots', 'duration_min') as serves_nothing
    from doubted_rows
    inner join notices on doubted_rows.notice_number = notices.notice_number
    left join surveys on doubted_rows.survey_id = surveys.survey_id
),

uses as (
    select
        located.notice_number,
        bool_or(case
            when located.serves_nothing then false
            when not in_force.is_tac_wanted then true
            when located.column_name in ('se_t', 'cv') then false
            when located.source = 'catch_history'
                then
                    coalesce(located.year >= in_force.tac_year - 1, true) or (
                        located.year = in_force.tac_year - in_force.catch_share_lag_years
                        and located.column_name is distinct from 'tac_t'
                    )
            when located.source in ('survey', 'cpue', 'exclusions')
                then
                    exists (
                        select 1 from {{ ref('years_in_use') }} as used
                        where
                            located.source in (used.source, 'exclusions')
                            and coalesce(used.year = located.year, true)
                            and coalesce(used.species = located.species, true)
                            and coalesce(used.coast = located.coast, true)
                            and coalesce(used.season = located.season, true)
                    )
            else true
        end) as is_used
    from located
    cross join {{ ref('procedure_in_force') }} as in_force
    group by located.notice_number
),

unread_strata as (
    select
        notice_number,
        source_file,
        unnest(lines) as source_line,
        unnest(strata) as stratum
    from notices
    where strata is not null
),

-- An unread column of strata changes nothing unless it puts a haul in another stratum of the design.
moves_hauls as (
    select unread.notice_number
    from unread_strata as unread
    inner join {{ ref('haul_screens') }} as hauls
        on unread.source_file = hauls.source_file and unread.source_line = hauls.source_line
    inner join {{ ref('strata_in_force') }} as named
        on
            {{ in_design('hauls', 'named') }}
            and {{ stratum_label('unread.stratum') }} = {{ stratum_label('named.stratum') }}
    where named.stratum is distinct from hauls.stratum
)

select distinct
    notices.kind as check_name,
    notices.source_file,
    notices.source_file as subject,
    list_prepend(notices.source_file, notices.facts) as facts,
    notices.message as description,
    notices.remedies,
    coalesce(
        notices.could_be_real or not uses.is_used
        or (notices.strata is not null and notices.notice_number not in (from moves_hauls))
        -- These tables serve only the review, and an acceptance that was not read lets nothing through.
        or notices.table_name in ('recruitment', 'indicator_bounds', 'other_companies', 'simulated_truth')
        or (notices.table_name = 'accepted_findings' and notices.kind = 'unmatched_file'),
        false
    ) as could_be_real
from notices
left join uses on notices.notice_number = uses.notice_number
