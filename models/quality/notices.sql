-- What the user should know but need not stop for: everything that was set aside, assumed or left empty.

{% set counts = {
    'rejected_rows': [
        "select distinct table_name, source_file, source_line from " ~ source('refresh', 'rejected_rows'),
        'input rows were rejected, within max_reject_share. See rejected_rows.',
    ],
    'drags_without_landing': [
        "select 1 from " ~ ref('landing_screens') ~ " where source_file is null",
        'landings of the drags have no row in the landings table, and are taken to have no dummy drag.',
    ],
    'landings_without_drags': [
        "select 1 from " ~ ref('stg_landings') ~ " anti join " ~ ref('landing_screens') ~ " using (landing_id)",
        'rows of the landings table match no drag, and play no part.',
    ],
    'landed_nothing': [
        "select 1 from " ~ ref('landing_screens') ~ " where treatment = 'recovered' and landed_kg = 0",
        'recovered landings have hake in their drags but a landed_hake_kg of 0, which makes those drags zero catches.',
    ],
    'categories_above_total': [
        "select 1 from " ~ ref('drags_completed') ~ " where logged_kg > hake_kg",
        'drags have more hake in their categories than in hake_kg. The categories are used.',
    ],
    'hauls_outside_strata': [
        "select 1 from " ~ ref('haul_screens') ~ " where stratum is null",
        'survey hauls lie outside the strata, and are not used. See survey_haul_audit.',
    ],
    'hauls_beyond_coast': [
        "select 1 from " ~ ref('haul_screens') ~ " where is_beyond_coast",
        'survey hauls lie across the meridian between the coasts. They are used, by depth. See survey_haul_audit.',
    ],
    'unknown_survey_catches': [
        "select 1 from " ~ ref('haul_densities') ~ " where catch_kg is null",
        'survey catches have an unknown mass. Each such haul is left out for that species.',
    ],
    'single_haul_strata': [
        "select distinct survey_id, stratum from " ~ ref('stratum_biomass') ~ " where hauls = 1",
        'survey strata have one haul, and so no variance of their own. See survey_stratum_index.',
    ],
    'incomplete_surveys': [
        "select distinct survey_id from " ~ ref('survey_totals') ~ " where not is_complete",
        'surveys are incomplete, and so missing as far as the TAC goes. See survey_index.',
    ],
    'uncalibrated_surveys': [
        "select distinct survey_id from " ~ ref('survey_totals')
        ~ " where gear_factor is null and species in (select species from " ~ ref('series_weights') ~ ")",
        'hake surveys used a gear with no calibration factor, and so are missing as far as the TAC goes.',
    ],
    'unused_survey_indices': [
        "select 1 from " ~ ref('stg_survey_indices') ~ " semi join " ~ ref('stratum_biomass') ~ " using (year, coast, season)",
        'rows of survey_indices are for surveys that have hauls. The hauls are used.',
    ],
    'interpolated_strata': [
        "select 1 from " ~ ref('cpue_strata') ~ " where is_interpolated",
        'stratum CPUEs are interpolated between years. See cpue_strata.',
    ],
    'empty_cpue_years': [
        "select distinct year from " ~ ref('cpue_index') ~ " where cpue_kg_per_min is null",
        'years have an empty CPUE index. cpue_index.empty_reason says why.',
    ],
} %}

with counted as (
    {% for name, (rows, meaning) in counts.items() %}
        select
            '{{ name }}' as check_name,
            (select count(*) from ({{ rows }})) as observed,
            '{{ meaning }}' as meaning
        {{ 'union all' if not loop.last }}
    {% endfor %}
)

select
    check_name,
    observed,
    cast(null as varchar) as subject,
    observed || ' ' || meaning as detail
from counted
where observed > 0
union all by name
select
    kind as check_name,
    source_file as subject,
    message as detail
from {{ source('refresh', 'input_notices') }}
