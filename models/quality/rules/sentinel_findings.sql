{{ config(materialized='table') }}

-- Values such as 9999 that seem to stand for a missing value, each with the keys of its row. One has no effect if the
-- result would be the same with a blank in its place.

{% set day_rules = "['excess_effort', 'hake_cpue_outlier', 'bycatch_cpue_outlier', 'sparse_cell']" %}

with near as (
    {{ likely_sentinels(ref('stg_measures')) }}
),

found as (
    select
        input_rows.*,
        near.column_name,
        near.value,
        near.could_be_real
    from near
    inner join {{ ref('stg_row_keys') }} as input_rows using (table_name, source_file, source_line)
    where
        -- The procedure's own code for an unknown depth.
        (near.table_name, near.column_name, near.value) not in (
            select ('drags', 'depth_m', cast(rules.unknown_depth_m as double)) from {{ ref('rules_in_force') }} as rules
        )
),

weighed as (
    select
        found.*,
        case found.table_name
            when 'drags'
                then
                    not list_has_all({{ day_rules }}, drags.exclusion_reasons) or found.column_name = 'other_kg'
                    -- These serve only the rule on outliers.
                    or (
                        found.column_name in {{ other_bycatches().split() }}
                        and not list_contains(drags.exclusion_reasons, 'bycatch_cpue_outlier')
                    )
            when 'landings'
                then
                    landings.landing_id not in (select used.landing_id from {{ ref('landings_in_use') }} as used)
                    or landings.landing_id is null
                    or (found.column_name = 'landed_hake_kg' and landings.treatment != 'recovered')
            {% for table in ['drag_catches', 'landing_catches'] %}
                when '{{ table }}'
                    then
                        found.landing_id not in (select used.landing_id from {{ ref('landings_in_use') }} as used)
                        or (found.landing_id, found.code) in (
                            select (products.landing_id, products.product_code)
                            from {{ ref('landing_products') }} as products
                            where products.went_to in ('ignored', 'not_weighed', 'dummy_drag_bycatch')
                        )
            {% endfor %}
            when 'survey_hauls'
                then
                    list_has_any(hauls.exclusion_reasons, ['marked_invalid', 'outside_strata'])
                    or (hauls.is_valid and case found.column_name
                        when 'depth_m' then logged.stratum is not null
                        when 'net_width_m' then logged.swept_area_nm2 is not null
                        else
                            found.column_name in ('speed_knots', 'duration_min')
                            and coalesce(logged.swept_area_nm2, logged.distance_nm) is not null
                    end)
            when 'survey_catches' then not hauls.is_valid
            when 'survey_indices' then found.column_name = 'se_t' and in_force.is_tac_wanted
            when 'catch_history'
                then found.year != in_force.tac_year - if(found.column_name = 'tac_t', 1, catch_share_lag_years)
        end as has_no_effect
    from found
    cross join {{ ref('procedure_in_force') }} as in_force
    left join {{ ref('drag_audit') }} as drags on found.drag_id = drags.drag_id
    left join {{ ref('landing_screens') }} as landings on found.landing_id = landings.landing_id
    left join {{ ref('haul_screens') }} as hauls on found.survey_id = hauls.survey_id and found.haul_id = hauls.haul_id
    left join {{ ref('stg_survey_hauls') }} as logged
        on found.survey_id = logged.survey_id and found.haul_id = logged.haul_id
)

select
    'sentinel' as check_name,
    * exclude (year, value),
    if(year is null, null, [cast(year as integer)]) as years,
    value as observed,
    case
        when table_name in {{ logbook_tables() }} or table_name = 'cpue_indices' then 'cpue'
        when table_name != 'catch_history' then 'survey'
    end as feeds,
    format('{} is {:.10g}{}.', column_name, value, coalesce(', in haul ' || haul_id || ' of ' || survey_id, ''))
        as description,
    -- The record must go instead where a blank is refused or is read as no hake, and for a species' own column.
    case
        when table_name in ('survey_strata', 'catch_history') then []
        when column_name in ('effort_min', 'cpue_kg_per_min', 'biomass_t', 'mass_kg') or column_name like 'hake%'
            then null
        when table_name = 'survey_catches' and source_file not in (
            select headers.source_file from {{ source('refresh', 'headers') }} as headers
            where headers.table_name = 'survey_catches'
        ) then null
        else [{{ code_as_blank("'If it means missing'", 'table_name', 'column_name', "format('{:.10g}', value)") }}]
    end as remedies
from weighed
