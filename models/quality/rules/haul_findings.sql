-- Hauls that are lost, at odds with themselves or that outweigh their survey, and codes that change.

with hauls as (
    select
        hauls.*,
        {{ expected_nm2('hauls') }} as towed_nm2,
        hauls.swept_area_nm2 between areas.lower and areas.upper
        and coalesce(hauls.net_width_m between widths.lower and widths.upper, true) as is_possible
    from {{ ref('haul_screens') }} as hauls
    cross join {{ limits_of('swept_area_possible') }} as areas
    cross join {{ limits_of('net_width_possible') }} as widths
    cross join {{ ref('survey_rules') }} as rules
),

catches as (
    select * from {{ ref('stg_survey_catches') }}
    where not is_rejected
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
        densities.density_kg_per_nm2 / densities.station_hauls / strata.samples * strata.area_nm2 / 1000
        / nullif(totals.biomass_t, 0) as share,
        totals.positive_hauls,
        densities.catch_kg / nullif(lead(densities.catch_kg) over by_size, 0) as times_next,
        row_number() over by_size = 1 as is_largest
    from {{ ref('haul_densities') }} as densities
    inner join {{ ref('stratum_biomass') }} as strata using (survey_id, species, stratum)
    inner join {{ ref('survey_totals') }} as totals using (survey_id, species)
    window by_size as (partition by densities.species, totals.coast order by densities.catch_kg desc nulls last)
),

large_catches as (
    select
        shares.*,
        case
            when shares.share > dominant.upper then dominant.check_name
            when shares.is_largest and shares.times_next > outsized.upper and shares.share > outsized.lower
                then outsized.check_name
        end as check_name
    from shares
    cross join {{ limits_of('dominant_haul') }} as dominant
    cross join {{ limits_of('outsized_haul') }} as outsized
    where shares.positive_hauls >= dominant.min_rows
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
-- If a whole survey is at odds with its tows, swept_area_against_tow stops it once.
{% for check_name, value, could_be_real in [
    (
        'haul_area_mismatch', 'hauls.swept_area_nm2 / nullif(hauls.towed_nm2, 0)',
        'median(observed) over (partition by hauls.survey_id) not between limits.lower and limits.upper',
    ),
    (
        'odd_swept_area', 'hauls.swept_area_nm2 / median(hauls.swept_area_nm2) over (partition by hauls.survey_id)',
        'hauls.is_possible',
    ),
] %}
    union all by name
    select
        limits.check_name,
        hauls.source_file,
        hauls.source_line,
        hauls.survey_id,
        hauls.haul_id,
        'survey' as feeds,
        {{ value }} as observed,
        {{ could_be_real }} as could_be_real,
        limits.lower as lower_limit,
        limits.upper as upper_limit
    from hauls
    cross join {{ limits_of(check_name) }} as limits
    where hauls.is_valid
    qualify observed not between limits.lower and limits.upper and count(*) over () > 0
{% endfor %}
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
    shares.check_name,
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
    ) || if(shares.is_largest, format(' It is {:.1f} times any other on its coast.', shares.times_next), '')
        as description
from large_catches as shares
inner join hauls using (survey_id, haul_id)
inner join catches using (survey_id, haul_id, species)
where shares.check_name is not null
qualify
    row_number() over (partition by shares.survey_id, shares.haul_id, shares.species order by catches.catch_kg desc) = 1
