-- One account of all that was not read, was removed by a rule, or is in the fit but not in the index.

with by_rule as (
    select
        table_name,
        rule as subject,
        description || '.' as reason,
        sum(row_count) as row_count,
        sum(catch_kg) / nullif(sum(sum(catch_kg)) over (partition by table_name), 0) as catch_share
    from {{ ref('removals') }}
    group by table_name, rule, description
    qualify rule is not null
),

other_rows as (
    select
        table_name,
        'rejected_row' as subject,
        'The row has an unreadable or impossible value.' as reason,
        sum(rows_rejected) as row_count
    from {{ source('refresh', 'input_files') }}
    where table_name not in ('drags', 'survey_hauls')
    group by table_name
    union all by name
    select
        'landings' as table_name,
        'landing_without_drags' as subject,
        'No drag belongs to the landing.' as reason,
        count(*) as row_count
    from {{ ref('landings_without_drags') }}
    where not is_rejected
    union all by name
    select
        if(weighed_kg > 0, 'landing_catches', 'drag_catches') as table_name,
        went_to as subject,
        'These products of a landing reach no drag (see product_audit).' as reason,
        count(*) as row_count
    from {{ ref('landing_products') }}
    where went_to in ('ignored', 'no_drags', 'not_weighed', 'no_hake_in_drags', 'dummy_drag_bycatch')
    group by all
    union all by name
    select
        'survey_catches' as table_name,
        'unknown_mass' as subject,
        'The mass is blank, so the haul is not used for that species.' as reason,
        count(*) as row_count
    from {{ ref('stg_survey_catches') }}
    where catch_kg is null and not is_rejected
    union all by name
    select
        'survey_indices' as table_name,
        'survey_has_hauls' as subject,
        'The survey has hauls, which are used instead.' as reason,
        count(*) as row_count
    from {{ ref('stg_survey_indices') }}
    semi join {{ ref('stratum_biomass') }} using (year, coast, season)
    union all by name
    select
        'landings' as table_name,
        'excluded_by_decision' as subject,
        'A row of exclusions leaves out all its drags.' as reason,
        count(*) as row_count
    from {{ ref('stg_landings') }}
    semi join {{ ref('excluded_drags') }} using (landing_id)
    anti join {{ ref('landing_screens') }} using (landing_id)
    union all by name
    select
        source || '_index' as table_name,
        'excluded_by_decision' as subject,
        'A row of exclusions keeps the value out of the TAC.' as reason,
        count(distinct row(species, coast, year, survey_id)) as row_count
    from {{ ref('excluded_values') }}
    group by source
),

summed as (
    select * from {{ ref('index_strata') }}
),

fitted_levels as (
    select
        'drags' as table_name,
        case
            when days.depth_band not in (select summed.depth_band from summed) then days.depth_band
            when strata.area is null then days.depth_band || ', ' || days.area
        end as subject,
        'Its vessel-days are in the fit, but the index does not cover it.' as reason,
        count(*) as row_count,
        sum(days.capensis_kg + days.paradoxus_kg)
        / nullif(sum(sum(days.capensis_kg + days.paradoxus_kg)) over (), 0) as catch_share
    from {{ ref('day_verdicts') }} as days
    left join summed as strata on days.depth_band = strata.depth_band and days.area = strata.area
    where days.is_used
    group by subject
    qualify subject is not null
),

everything as (
    select
        * exclude (source_file, rows),
        rows as row_count
    from {{ ref('stg_unread') }}
    union all by name
    select
        'rows' as kind,
        *
    from by_rule
    union all by name
    select
        'rows' as kind,
        *
    from other_rows
    where row_count > 0
    union all by name
    select
        'level' as kind,
        *
    from fitted_levels
)

select
    kind,
    subject,
    reason,
    cast(row_count as bigint) as rows,
    catch_share,
    table_name
from everything
order by list_position(['file', 'sheet', 'column', 'rows', 'level'], kind), table_name, subject
