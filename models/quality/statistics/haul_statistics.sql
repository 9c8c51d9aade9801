{{ config(materialized='ephemeral') }}

-- Each survey in a few figures that a wrong unit, a changed code or a part load would move.
-- The hake survey has narrow limits of its own. Any other survey is only held to what a trawl can do.

with catches as (
    select
        survey_id,
        haul_id,
        sum(catch_kg) as catch_kg,
        bool_or(species = 'paradoxus' and catch_kg is distinct from 0) as has_paradoxus,
        bool_or(species = 'capensis' and catch_kg is distinct from 0) as has_capensis
    from {{ ref('stg_survey_catches') }}
    group by all
),

hauls as (
    select
        hauls.*,
        limits.records_hake,
        catches.* exclude (survey_id, haul_id),
        catches.haul_id is null as has_no_catch_row,
        hauls.swept_area_nm2
        / nullif({{ expected_nm2('hauls') }}, 0) as area_ratio
    from {{ ref('haul_screens') }} as hauls
    cross join {{ ref('survey_rules') }} as rules
    inner join {{ ref('survey_limits') }} as limits on hauls.survey_id = limits.survey_id
    left join catches on hauls.survey_id = catches.survey_id and hauls.haul_id = catches.haul_id
    where not list_contains(hauls.exclusion_reasons, 'excluded_by_decision')
)

select
    coast,
    season,
    year,
    string_agg(distinct survey_id, ' and ' order by survey_id) as surveys,
    if(count(distinct survey_id) = 1, any_value(survey_id), null) as survey_id,
    {{ statistics([
        ['year', 'rows'], ['depth_m', 'median'], ['has_no_catch_row', 'mean'], ['area_ratio', 'median'],
        ['duration_min', 'median', 'nullif(duration_min, 0)'], ['speed_knots', 'median', 'nullif(speed_knots, 0)'],
        ['net_width_m', 'median', 'nullif(net_width_m, 0)'], ['catch_kg', 'median', 'nullif(catch_kg, 0)'],
        ['swept_area_nm2', 'median', 'nullif(swept_area_nm2, 0)'],
        ['is_badly_towed', 'mean', "list_has_any(exclusion_reasons, ['duration_out_of_range', 'speed_out_of_range'])"],
        ['has_paradoxus', 'mean', 'if(records_hake, has_paradoxus is true, null)'],
        ['has_capensis', 'mean', 'if(records_hake, has_capensis is true, null)'],
        ['hake_net_width_m', 'median', 'if(records_hake, nullif(net_width_m, 0), null)'],
        ['hake_swept_area_nm2', 'median', 'if(records_hake, nullif(swept_area_nm2, 0), null)'],
        ['hake_catch_kg', 'median', 'if(records_hake, nullif(catch_kg, 0), null)'],
        ['other_net_width_m', 'median', 'if(records_hake, null, nullif(net_width_m, 0))'],
        ['other_swept_area_nm2', 'median', 'if(records_hake, null, nullif(swept_area_nm2, 0))'],
        ['other_catch_kg', 'median', 'if(records_hake, null, nullif(catch_kg, 0))'],
    ]) }}
from hauls
group by coast, season, year
