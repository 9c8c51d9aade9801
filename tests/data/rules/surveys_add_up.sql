-- haul_densities carries the columns of haul_catches.
-- depends_on: {{ ref('haul_catches') }}

with valid_hauls as (
    select
        survey_id,
        stratum,
        count(*) as hauls
    from {{ ref('haul_screens') }}
    where is_valid
    group by survey_id, stratum
),

unrecorded as (
    select * from {{ ref('unrecorded_species') }}
    where not is_true_absence
),

stations as (
    select
        survey_id,
        species,
        stratum,
        avg(catch_kg / swept_area_nm2) as kg_per_nm2
    from {{ ref('haul_densities') }}
    anti join unrecorded using (survey_id, species)
    where catch_kg is not null
    group by survey_id, species, stratum, station
),

samples as (
    select
        survey_id,
        species,
        stratum,
        sum(kg_per_nm2) / count(*) as mean_kg_per_nm2,
        case
            when count(*) > 1 then sqrt(var_samp(kg_per_nm2) / count(*))
            when {{ setting('single_haul_variance') }} = 'omit' then 0
            else mean_kg_per_nm2
        end as se_kg_per_nm2
    from stations
    group by survey_id, species, stratum
),

strata as (
    select
        strata.*,
        case
            when strata.hauls + strata.unknown_hauls != coalesce(valid_hauls.hauls, 0)
                then 'It must count every valid haul once, including those that caught none.'
            when {{ differs_or_blank('strata.biomass_t', 'samples.mean_kg_per_nm2 * strata.area_nm2 / 1000') }}
                then 'Its biomass is not its mean density times its area.'
            -- The biomass is added so that it sets the tolerance. A standard error can be rounding alone.
            when {{ differs_or_blank(
                'strata.biomass_t + strata.se_t', 'strata.biomass_t + samples.se_kg_per_nm2 * strata.area_nm2 / 1000'
            ) }}
                then 'Its standard error is not that of its mean density, times its area.'
        end as fault
    from {{ ref('stratum_biomass') }} as strata
    left join valid_hauls on strata.survey_id = valid_hauls.survey_id and strata.stratum = valid_hauls.stratum
    left join samples
        on
            strata.survey_id = samples.survey_id
            and strata.species = samples.species and strata.stratum = samples.stratum
),

summed as (
    select
        survey_id,
        species,
        sum(biomass_t) as biomass_t,
        sqrt(sum(pow(se_t, 2))) as se_t,
        least(
            coalesce(sum(area_nm2) filter (where hauls > 0), 0) / sum(area_nm2),
            (
                select sum(bands.area_share * cast(bands.is_covered as integer)) from {{ ref('coast_bands') }} as bands
                where bands.survey_id = strata.survey_id
            )
        ) as coverage
    from strata
    group by survey_id, species
),

factors as (
    select * from {{ ref('gear_factors_in_force') }}
    union all by name
    select * from {{ ref('stg_gear_calibration') }}
),

totals as (
    select
        totals.survey_id,
        totals.species,
        'all' as stratum,
        case
            {% for column in ['biomass_t', 'se_t', 'coverage'] %}
                when totals.origin = 'hauls' and {{ differs_or_blank('totals.' ~ column, 'summed.' ~ column) }}
                    then 'Its {{ column }} does not follow from its strata.'
            {% endfor %}
            when
                totals.origin = 'hauls' and totals.is_complete
                != (summed.biomass_t is not null and round(totals.coverage, 9) >= rules.min_coverage)
                then 'It must count as complete if it covers enough of its coast, and only then.'
            when
                totals.gear_factor is not null and not exists (
                    select 1 from factors
                    where
                        factors.gear = totals.gear and factors.species = totals.species
                        and factors.factor = totals.gear_factor
                )
                then 'Its gear factor is not that of its gear and species.'
            when {{ differs_or_blank('totals.calibrated_biomass_t', 'totals.biomass_t * totals.gear_factor') }}
                then 'Its calibrated biomass is not its biomass times its gear factor.'
        end as fault
    from {{ ref('survey_totals') }} as totals
    left join summed on totals.survey_id = summed.survey_id and totals.species = summed.species
    cross join {{ ref('survey_rules') }} as rules
)

select
    survey_id,
    species,
    stratum,
    fault
from strata
where fault is not null
union all
select * from totals
where fault is not null
