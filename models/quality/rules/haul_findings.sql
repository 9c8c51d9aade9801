-- Hauls that are lost, repeated, at odds with themselves or that outweigh their survey, and codes that change.

with hauls as (
    select
        hauls.*,
        {{ swept_area_nm2('hauls.speed_knots', 'hauls.duration_min', 'hauls.net_width_m') }} as towed_nm2
    from {{ ref('haul_screens') }} as hauls
    cross join {{ ref('survey_rules') }} as rules
),

catches as (
    select * from {{ ref('stg_survey_catches') }}
    where not is_rejected
),

contents as (
    select
        hauls.survey_id,
        hauls.year,
        hauls.coast,
        hauls.season,
        hauls.source_file,
        hauls.source_line,
        hash(
            hauls.stratum, hauls.depth_m, hauls.swept_area_nm2, hauls.latitude, hauls.longitude,
            sum(hash(catches.species, catches.catch_kg))
        ) as content
    from hauls
    inner join catches on hauls.survey_id = catches.survey_id and hauls.haul_id = catches.haul_id
    where catches.catch_kg > 0
    group by
        hauls.survey_id, hauls.year, hauls.coast, hauls.season, hauls.source_file, hauls.source_line,
        hauls.stratum, hauls.depth_m, hauls.swept_area_nm2, hauls.latitude, hauls.longitude
),

twins as (
    select
        *,
        first_value(contents) over (partition by content order by year, source_file, source_line) as original,
        count(*) over (partition by survey_id) as hauls
    from contents
),

codes as (
    select
        survey_id,
        species,
        arg_min((source_file, source_line), source_line) as first_row,
        count(*) as catch_rows,
        sum(catch_kg) / sum(sum(catch_kg)) over (partition by survey_id) as share,
        count(*) over (partition by species) as surveys
    from catches
    group by survey_id, species
),

shares as (
    select
        densities.survey_id,
        densities.haul_id,
        densities.species,
        densities.catch_kg,
        densities.density_kg_per_nm2 * strata.area_nm2 / strata.hauls / 1000 / nullif(totals.biomass_t, 0) as share,
        totals.positive_hauls
    from {{ ref('haul_densities') }} as densities
    inner join {{ ref('stratum_biomass') }} as strata using (survey_id, species, stratum)
    inner join {{ ref('survey_totals') }} as totals using (survey_id, species)
),

every_survey as (
    select count(distinct survey_id) as surveys from codes
)

select
    unnest(list_intersect(exclusion_reasons, ['no_swept_area', 'outside_named_stratum'])) as check_name,
    survey_id,
    haul_id,
    source_file,
    source_line,
    format('haul {} of {} is left out.', haul_id, survey_id) as description
from hauls
where not list_has_any(exclusion_reasons, ['excluded_by_decision', 'marked_invalid', 'outside_strata'])
{% for check_name, value in [
    ('haul_area_mismatch', 'hauls.swept_area_nm2 / nullif(hauls.towed_nm2, 0)'),
    ('odd_swept_area', 'hauls.swept_area_nm2 / median(hauls.swept_area_nm2) over (partition by hauls.survey_id)'),
] %}
    union all by name
    select
        limits.check_name,
        hauls.source_file,
        hauls.source_line,
        hauls.survey_id,
        hauls.haul_id,
        {{ value }} as observed,
        limits.lower as lower_limit,
        limits.upper as upper_limit
    from hauls
    cross join {{ limits_of(check_name) }} as limits
    where hauls.is_valid
    qualify observed not between limits.lower and limits.upper and count(*) over () > 0
{% endfor %}
union all by name
select
    'repeated_hauls' as check_name,
    'survey ' || twins.survey_id as subject,
    'survey' as feeds,
    twins.survey_id,
    twins.year,
    twins.coast,
    twins.season,
    min(twins.source_file) as source_file,
    min(twins.source_line) as source_line,
    count(*) / twins.hauls as observed,
    bool_and(twins.original.year != twins.year) as could_be_real,
    format(
        '{} hauls and their catches are the same as other hauls of survey {}, except for their id.',
        count(*), min(twins.original.survey_id)
    ) as description
from twins
cross join {{ limits_of('repeated_hauls') }} as limits
where (twins.source_file, twins.source_line) != (twins.original.source_file, twins.original.source_line)
group by twins.survey_id, twins.year, twins.coast, twins.season, twins.hauls, limits.upper, limits.min_rows
having observed > limits.upper and count(*) >= limits.min_rows
union all by name
select
    'rare_species_code' as check_name,
    codes.species || ' in ' || codes.survey_id as subject,
    codes.survey_id,
    codes.species,
    codes.first_row[1] as source_file,
    codes.first_row[2] as source_line,
    codes.share as observed,
    format(
        'the species {} has {} rows in this survey, but it occurs in only {} of the {} surveys.',
        upper(codes.species), codes.catch_rows, codes.surveys, every_survey.surveys
    ) as description
from codes
cross join every_survey
cross join {{ limits_of('rare_species_code') }} as limits
where
    codes.share >= limits.lower and codes.species not in ('paradoxus', 'capensis')
    and codes.surveys <= greatest(1, limits.upper * every_survey.surveys)
    and every_survey.surveys > 1
union all by name
select
    limits.check_name,
    'survey' as feeds,
    hauls.year,
    hauls.coast,
    hauls.season,
    hauls.survey_id,
    hauls.haul_id,
    shares.species,
    shares.species || ' in haul ' || hauls.haul_id || ' of ' || hauls.survey_id as subject,
    catches.source_file,
    catches.source_line,
    shares.catch_kg as observed,
    format(
        'this one catch of {} kg gives {:.0f}% of the estimate for the species.',
        {{ amount('shares.catch_kg') }}, 100 * shares.share
    ) as description
from shares
inner join hauls using (survey_id, haul_id)
inner join catches using (survey_id, haul_id, species)
cross join {{ limits_of('dominant_haul') }} as limits
where shares.share > limits.upper and shares.positive_hauls >= limits.min_rows
qualify
    row_number() over (partition by shares.survey_id, shares.haul_id, shares.species order by catches.catch_kg desc) = 1
