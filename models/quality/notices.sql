-- What the user should know but need not stop for: everything that was set aside, assumed or left empty.
-- What the method sets aside as a matter of routine is only a note; missing_survey warns if the TAC loses by it.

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

counts as (
    select
        'rejected_rows' as check_name,
        'Input rows rejected, within max_reject_share (see rejected_rows)' as meaning,
        count(distinct row(table_name, source_file, source_line)) as observed,
        true as is_warning
    from {{ ref('stg_rejected_rows') }}
    union all
    select
        'drags_without_landing' as check_name,
        'Landings with no row in the landings table, and so taken to have no dummy drag' as meaning,
        count(*) as observed,
        true as is_warning
    from {{ ref('landing_screens') }}
    where source_file is null
    union all
    select
        'landings_without_drags' as check_name,
        'Rows of the landings table that match no drag, and play no part' as meaning,
        count(*) as observed,
        true as is_warning
    from {{ ref('stg_landings') }}
    anti join {{ ref('landing_screens') }} using (landing_id)
    union all
    select
        'landed_nothing' as check_name,
        'Recovered landings whose landed_hake_kg of 0 makes their drags zero catches' as meaning,
        count(*) as observed,
        true as is_warning
    from {{ ref('landing_screens') }}
    where treatment = 'recovered' and landed_kg = 0
    union all
    select
        'categories_above_total' as check_name,
        'Drags with more hake in their categories, which are used, than in hake_kg' as meaning,
        count(*) as observed,
        false as is_warning
    from {{ ref('drags_completed') }}
    where logged_kg > hake_kg
    union all
    select
        'hauls_outside_strata' as check_name,
        'Survey hauls outside the strata, and not used (see survey_haul_audit)' as meaning,
        count(*) as observed,
        (select not is_tac_wanted from settings) as is_warning
    from {{ ref('haul_screens') }}
    where stratum is null
    union all
    select
        'hauls_beyond_coast' as check_name,
        'Survey hauls beyond the end of their coast, but used by depth (see survey_haul_audit)' as meaning,
        count(*) as observed,
        true as is_warning
    from {{ ref('haul_screens') }}
    where is_beyond_coast
    union all
    select
        'assumed_strata' as check_name,
        'Surveys raised to the areas of South Africa''s strata, because survey_strata is not supplied' as meaning,
        count(*) as observed,
        true as is_warning
    from on_assumed_strata
    union all
    select
        'unknown_survey_catches' as check_name,
        'Survey catches of unknown mass, whose hauls are left out for that species' as meaning,
        count(*) as observed,
        true as is_warning
    from {{ ref('haul_densities') }}
    where catch_kg is null
    union all
    select
        'single_haul_strata' as check_name,
        'Survey strata with one haul, and so no variance of their own (see survey_stratum_index)' as meaning,
        count(distinct row(survey_id, stratum)) as observed,
        (select not is_tac_wanted from settings) as is_warning
    from {{ ref('stratum_biomass') }}
    where hauls = 1
    union all
    select
        'incomplete_surveys' as check_name,
        if(
            (select is_tac_wanted from settings),
            'Surveys that are incomplete, and so not used for the TAC (see survey_index)',
            'Surveys whose estimate covers only part of the area, because some strata have no haul (see survey_index)'
        ) as meaning,
        count(distinct survey_id) as observed,
        (select not is_tac_wanted from settings) as is_warning
    from surveys
    where not is_complete
    union all
    select
        'uncalibrated_surveys' as check_name,
        if(
            (select is_tac_wanted from settings),
            'Hake surveys whose gear has no calibration factor, and so not used for the TAC',
            'Hake surveys whose gear has no calibration factor, and so have no calibrated biomass'
        ) as meaning,
        count(distinct survey_id) as observed,
        (select not is_tac_wanted from settings) as is_warning
    from surveys
    where gear_factor is null and is_hake
    union all
    select
        'unknown_seasons' as check_name,
        'Surveys whose season is none of the four, and so cannot enter the TAC (see survey_index)' as meaning,
        count(distinct survey_id) as observed,
        true as is_warning
    from surveys
    anti join {{ ref('seasons') }} using (season)
    where (select is_tac_wanted from settings)
    union all
    select
        'unused_survey_indices' as check_name,
        'Rows of survey_indices not used, because their surveys have hauls' as meaning,
        count(*) as observed,
        true as is_warning
    from {{ ref('stg_survey_indices') }}
    semi join {{ ref('stratum_biomass') }} using (year, coast, season)
    union all
    select
        'surveys_after_the_tac' as check_name,
        'Surveys too late for this TAC (if you meant a later TAC, add the last one to catch_history)' as meaning,
        count(distinct row(surveys.year, surveys.coast, surveys.season)) as observed,
        true as is_warning
    from surveys
    cross join settings
    where settings.is_tac_wanted and surveys.year >= settings.tac_year
)

select
    'notices' as suite,
    check_name,
    cast(observed as double) as observed,
    if(is_warning, 'warning', 'note') as severity,
    'failed' as status,
    meaning || ': ' || observed || '.' as detail,
    detail as message
from counts
where observed > 0
union all by name
select
    'notices' as suite,
    kind as check_name,
    source_file as subject,
    if(kind = 'code_mapped', 'note', 'warning') as severity,
    'failed' as status,
    message as detail,
    message
from {{ ref('stg_input_notices') }}
