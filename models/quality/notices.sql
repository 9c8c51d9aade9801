-- What the user should know but need not stop for: everything that was set aside, assumed or left empty.
-- What the method sets aside as a matter of routine is only a note; missing_survey warns if the TAC loses by it.

{% set no_tac = "not (select is_tac_wanted from " ~ ref('run_settings') ~ ")" %}
{% set counts = {
    'rejected_rows': [
        "select distinct table_name, source_file, source_line from " ~ ref('stg_rejected_rows'),
        'Input rows rejected, within max_reject_share (see rejected_rows)',
        'true',
    ],
    'drags_without_landing': [
        "select 1 from " ~ ref('landing_screens') ~ " where source_file is null",
        'Landings with no row in the landings table, and so taken to have no dummy drag',
        'true',
    ],
    'landings_without_drags': [
        "select 1 from " ~ ref('stg_landings') ~ " anti join " ~ ref('landing_screens') ~ " using (landing_id)",
        'Rows of the landings table that match no drag, and play no part',
        'true',
    ],
    'landed_nothing': [
        "select 1 from " ~ ref('landing_screens') ~ " where treatment = 'recovered' and landed_kg = 0",
        'Recovered landings whose landed_hake_kg of 0 makes their drags zero catches',
        'true',
    ],
    'categories_above_total': [
        "select 1 from " ~ ref('drags_completed') ~ " where logged_kg > hake_kg",
        'Drags with more hake in their categories, which are used, than in hake_kg',
        'false',
    ],
    'hauls_outside_strata': [
        "select 1 from " ~ ref('haul_screens') ~ " where stratum is null",
        'Survey hauls outside the strata, and not used (see survey_haul_audit)',
        no_tac,
    ],
    'hauls_beyond_coast': [
        "select 1 from " ~ ref('haul_screens') ~ " where is_beyond_coast",
        'Survey hauls beyond the end of their coast, but used by depth (see survey_haul_audit)',
        'true',
    ],
    'unknown_survey_catches': [
        "select 1 from " ~ ref('haul_densities') ~ " where catch_kg is null",
        'Survey catches of unknown mass, whose hauls are left out for that species',
        'true',
    ],
    'single_haul_strata': [
        "select distinct survey_id, stratum from " ~ ref('stratum_biomass') ~ " where hauls = 1",
        'Survey strata with one haul, and so no variance of their own (see survey_stratum_index)',
        no_tac,
    ],
    'incomplete_surveys': [
        "select distinct survey_id from " ~ ref('survey_totals') ~ " where not is_complete",
        'Surveys that are incomplete, and so missing as far as the TAC goes (see survey_index)',
        no_tac,
    ],
    'uncalibrated_surveys': [
        "select distinct survey_id from " ~ ref('survey_totals')
        ~ " where gear_factor is null and species in (select species from " ~ ref('series_weights') ~ ")",
        'Hake surveys whose gear has no calibration factor, and so missing as far as the TAC goes',
        no_tac,
    ],
    'unknown_seasons': [
        "select distinct survey_id from " ~ ref('survey_totals') ~ " anti join " ~ ref('seasons')
        ~ " using (season) where season != 'unstated'",
        'Surveys whose season is none of the four, and so cannot enter the TAC (see survey_index)',
        'true',
    ],
    'unused_survey_indices': [
        "select 1 from " ~ ref('stg_survey_indices') ~ " semi join " ~ ref('stratum_biomass') ~ " using (year, coast, season)",
        'Rows of survey_indices not used, because their surveys have hauls',
        'true',
    ],
    'surveys_after_the_tac': [
        "select distinct year, coast, season from " ~ ref('survey_totals') ~ ", " ~ ref('run_settings')
        ~ " where is_tac_wanted and year >= tac_year",
        'Surveys too late for this TAC (if you meant a later TAC, add the last one to catch_history)',
        'true',
    ],
} %}

{{ counted_notices(counts) }}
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
