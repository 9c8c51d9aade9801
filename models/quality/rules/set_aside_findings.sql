{{ config(materialized='table') }}

-- Everything that was set aside, assumed or left empty. The user should know of it.
-- What the method sets aside every year is only a note. If the TAC loses a survey by it, missing_survey warns.

with settings as (
    select * from {{ ref('run_settings') }}
),

surveys as (
    select
        totals.*,
        totals.species in (select weights.species from {{ ref('series_weights') }} as weights) as is_hake
    from {{ ref('survey_totals') }} as totals
),

-- Another fishery's coast may be called west or south too. Only a position shows that it is South Africa's.
on_assumed_strata as (
    select hauls.survey_id
    from {{ ref('haul_screens') }} as hauls
    inner join {{ ref('survey_limits') }} as limits on hauls.survey_id = limits.survey_id
    cross join {{ ref('survey_region') }} as region
    where hauls.is_valid and not limits.records_hake and not exists (select 1 from {{ ref('stg_survey_strata') }})
    group by hauls.survey_id
    having
        (
            median(abs(hauls.latitude)) between any_value(region.from_latitude) and any_value(region.to_latitude)
            and median(hauls.longitude) between any_value(region.from_longitude) and any_value(region.to_longitude)
        ) is not true
),

lacking as (
    select * from {{ ref('values_in_use') }}
    anti join surveys using (species, coast, season, year)
    where source = 'survey'
),

counts as (
    select
        'rejected_rows' as check_name,
        'Input rows that were rejected, as max_reject_share allows (see rejected_rows)' as meaning,
        count(distinct row(table_name, source_file, source_line)) as observed
    from {{ source('refresh', 'rejected_rows') }}
    union all by name
    select
        'drags_without_landing' as check_name,
        'landings' as table_name,
        list(distinct year order by year) as years,
        'Landings that have no row in the landings table, and so get no dummy drag' as meaning,
        count(*) as observed
    from {{ ref('landing_screens') }}
    where source_file is null and not exists (select 1 from {{ ref('converted_landings') }})
    union all by name
    select
        'landings_not_weighed' as check_name,
        'landing_catches' as table_name,
        list(distinct year order by year) as years,
        'Landings that have no mass in landing_catches, and so keep their raised estimates' as meaning,
        count(*) as observed
    from {{ ref('landing_screens') }}
    where source_file is null and exists (select 1 from {{ ref('converted_landings') }})
    union all by name
    select
        'landings_without_drags' as check_name,
        'landings' as table_name,
        'Rows of the landings table that match no drag, and are not used' as meaning,
        count(*) as observed
    from {{ ref('landings_without_drags') }}
    union all by name
    select
        'landed_nothing' as check_name,
        'landings' as table_name,
        list(distinct year order by year) as years,
        'Recovered landings with a landed_hake_kg of 0, so that their drags count as zero catches' as meaning,
        count(*) as observed,
        not bool_or(landing_id in (select used.landing_id from {{ ref('landings_in_use') }} as used)) as has_no_effect,
        if(
            exists (select 1 from {{ ref('converted_landings') }}),
            list({{ exclusion("'If its weighed hake is lost'", 'No hake was weighed', {'landing_id': 'landing_id'}) }}),
            [{{ code_as_blank("'If 0 means that it was not weighed'", "'landings'", "'landed_hake_kg'", '0') }}]
        ) as remedies
    from {{ ref('landing_screens') }}
    where treatment = 'recovered' and landed_kg = 0
    union all by name
    select
        'categories_above_total' as check_name,
        'drags' as table_name,
        'Drags with more hake in their categories than in hake_kg (the categories are used)' as meaning,
        count(*) as observed
    from {{ ref('drags_completed') }}
    where logged_kg > hake_kg
    union all by name
    select
        'hauls_outside_strata' as check_name,
        'survey_hauls' as table_name,
        list(distinct year order by year) as years,
        'Survey hauls outside the strata, and not used (see survey_haul_audit)' as meaning,
        count(*) as observed,
        (select is_tac_wanted from settings) as is_routine
    from {{ ref('haul_screens') }}
    where stratum is null
    union all by name
    select
        'hauls_beyond_coast' as check_name,
        'survey_hauls' as table_name,
        list(distinct year order by year) as years,
        'Survey hauls beyond the end of their coast, but used by depth (see survey_haul_audit)' as meaning,
        count(*) as observed
    from {{ ref('haul_screens') }}
    where is_beyond_coast
    union all by name
    select
        'assumed_strata' as check_name,
        'survey_strata' as table_name,
        'Surveys that use the areas of South Africa''s strata, because survey_strata is not supplied' as meaning,
        count(*) as observed,
        'Give survey_strata, with the columns stratum, above_m, up_to_m and area_km2.' as advice,
        -- These surveys have no hake.
        (select is_tac_wanted from settings) as has_no_effect
    from on_assumed_strata
    union all by name
    select
        'unknown_survey_catches' as check_name,
        'survey_catches' as table_name,
        list(distinct year order by year) as years,
        'Survey catches of unknown mass, whose hauls are left out for that species' as meaning,
        count(*) as observed
    from {{ ref('haul_densities') }}
    inner join {{ ref('haul_screens') }} using (survey_id, haul_id)
    where catch_kg is null
    union all by name
    select
        'single_haul_strata' as check_name,
        'survey_hauls' as table_name,
        list(distinct year order by year) as years,
        'Survey strata with one haul, and so no variance of their own (see survey_stratum_index)' as meaning,
        count(distinct row(survey_id, stratum)) as observed,
        (select is_tac_wanted from settings) as is_routine
    from {{ ref('stratum_biomass') }}
    where samples = 1
    union all by name
    select
        'incomplete_surveys' as check_name,
        'survey_hauls' as table_name,
        list(distinct year order by year) as years,
        if(
            (select is_tac_wanted from settings),
            'Surveys that are incomplete, and so not used for the TAC (see survey_index)',
            'Surveys whose estimate covers only part of the area, because some of it has no haul (see survey_index)'
        ) as meaning,
        count(distinct survey_id) as observed,
        (select is_tac_wanted from settings) as is_routine
    from surveys
    cross join {{ ref('survey_rules') }} as rules
    where not is_complete and ({{ rounded('surveys.coverage') }} >= rules.min_coverage) is not true
    union all by name
    select
        'uncalibrated_surveys' as check_name,
        'gear_calibration' as table_name,
        list(distinct year order by year) as years,
        if(
            (select is_tac_wanted from settings),
            'Hake surveys whose gear has no calibration factor, and so not used for the TAC',
            'Hake surveys whose gear has no calibration factor, and so have no calibrated biomass'
        ) as meaning,
        count(distinct survey_id) as observed,
        'Gear: ' || string_agg(distinct gear, ', ' order by gear) || '.' as advice,
        (select is_tac_wanted from settings) as is_routine
    from surveys
    where gear_factor is null and is_hake
    union all by name
    select
        'unknown_seasons' as check_name,
        'survey_hauls' as table_name,
        list(distinct year order by year) as years,
        'Surveys whose season is none of the four, and so cannot enter the TAC (see survey_index)' as meaning,
        count(distinct survey_id) as observed,
        count(lacking.season) = 0 as has_no_effect,
        list(distinct {{ row_to_add("'If ' || surveys.season || ' is ' || lacking.season", 'code_map', {
            'table_name': "if(origin = 'hauls', 'survey_hauls', origin)", 'column_name': "'season'",
            'value': 'surveys.season', 'means': 'lacking.season',
        }) }}) filter (where lacking.season is not null) as remedies
    from surveys
    anti join {{ ref('seasons') }} using (season)
    anti join {{ ref('excluded_values') }} using (survey_id, species)
    left join lacking using (species, coast, year)
    where (select is_tac_wanted from settings)
    union all by name
    select
        'unused_survey_indices' as check_name,
        'survey_indices' as table_name,
        list(distinct year order by year) as years,
        'Rows of survey_indices not used, because their surveys have hauls' as meaning,
        count(distinct row(supplied.source_file, supplied.source_line)) as observed,
        'If the supplied estimates should count, remove those hauls. If not, remove those rows.' as advice,
        not bool_or(
            used.year is not null
            and (surveys.is_complete and supplied.biomass_t / surveys.biomass_t between limits.lower and limits.upper)
            is not true
        ) as has_no_effect
    from {{ ref('stg_survey_indices') }} as supplied
    semi join {{ ref('stratum_biomass') }} using (year, coast, season)
    left join surveys using (species, coast, season, year)
    left join {{ ref('values_in_use') }} as used using (species, coast, season, year)
    cross join {{ limits_of('unused_survey_indices') }} as limits
    union all by name
    select
        'surveys_after_the_tac' as check_name,
        'catch_history' as table_name,
        list(distinct year order by year) as years,
        'Surveys too late for this TAC (if you meant a later TAC, add the last one to catch_history)' as meaning,
        count(distinct row(surveys.year, surveys.coast, surveys.season)) as observed
    from surveys
    cross join settings
    where settings.is_tac_wanted and surveys.year >= settings.tac_year
)

select
    * exclude (meaning, advice),
    meaning || ': ' || observed || '.'
    || if(len(years) between 1 and 5, ' This is in ' || array_to_string(years, ', ') || '.', '')
    || coalesce(' ' || advice, '') as description
from counts
where observed > 0
