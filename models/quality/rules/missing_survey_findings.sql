-- The surveys that the TAC looks for and cannot use, each with its cause where the inputs show one.

with totals as (
    select * from {{ ref('survey_totals') }}
),

wanted as (
    select * from {{ ref('years_in_use') }}
    where source = 'survey'
),

missing as (
    select
        wanted.coast,
        wanted.season,
        wanted.year,
        string_agg(distinct wanted.species, ' and ' order by wanted.species) as species_names
    from wanted
    anti join totals
        on
            wanted.species = totals.species and wanted.coast = totals.coast and wanted.season = totals.season
            and wanted.year = totals.year and totals.is_complete and totals.calibrated_biomass_t is not null
    group by all
),

-- What the inputs do hold of each missing survey.
supplied as (
    select
        missing.*,
        min(totals.origin) as origin,
        min(totals.survey_id) filter (where totals.origin = 'hauls') as survey_id,
        min(totals.coverage) filter (
            where wanted.species is not null and not totals.is_complete and unrecorded.survey_id is null
        ) as coverage,
        min(totals.gear) filter (where wanted.species is not null and totals.gear_factor is null) as uncalibrated_gear
    from missing
    left join totals using (coast, season, year)
    left join wanted using (coast, season, year, species)
    left join {{ ref('unrecorded_species') }} as unrecorded using (survey_id, species)
    group by all
),

empty_strata as (
    select
        survey_id,
        string_agg(distinct stratum, ', ' order by stratum) as strata
    from {{ ref('stratum_biomass') }}
    where hauls = 0 and species in (select wanted.species from wanted)
    group by survey_id
),

other_surveys as (
    select
        year,
        string_agg(distinct coast || ' ' || season, ', ' order by coast || ' ' || season) as names
    from totals
    anti join wanted using (coast, season)
    group by year
)

select
    'missing_survey' as check_name,
    case
        when supplied.origin = 'hauls' then 'survey_hauls'
        when supplied.origin is null and exists (select 1 from {{ ref('stg_survey_hauls') }}) then 'survey_hauls'
        else 'survey_indices'
    end as table_name,
    supplied.coast,
    supplied.season,
    supplied.survey_id,
    [cast(supplied.year as integer)] as years,
    supplied.coverage as observed,
    if(supplied.coverage is null, null, rules.min_coverage) as lower_limit,
    supplied.coast || ' ' || supplied.season || ' survey' as subject,
    'the TAC is calculated without this survey.' as description,
    case
        when supplied.coverage is not null
            then
                format(
                    'It covered {:.0f}% of the area, and {:.0f}% is needed.',
                    least(round(100 * supplied.coverage), round(100 * rules.min_coverage) - 1), 100 * rules.min_coverage
                ) || coalesce(' Strata with no valid haul: ' || empty_strata.strata || '.', '')
                || coalesce((
                    select
                        ' The 1° bands with no valid haul start at '
                        || string_agg(distinct bands.band || '°', ', ' order by bands.band || '°') || '.'
                    from {{ ref('coast_bands') }} as bands
                    inner join {{ ref('survey_totals') }} as totals on bands.survey_id = totals.survey_id
                    where
                        not bands.is_covered and totals.year = supplied.year
                        and totals.coast = supplied.coast and totals.season = supplied.season
                ), '')
        when supplied.uncalibrated_gear is not null
            then
                format('Its gear, {}, has no calibration factor. Give one in gear_calibration.', uncalibrated_gear)
        when supplied.origin is not null then format('It has no estimate for {}.', supplied.species_names)
        when other_surveys.names is not null
            then
                format(
                    'The inputs have no such survey. That year they have: {}. Is a coast or a season miscoded?',
                    other_surveys.names
                )
    end as advice
from supplied
cross join {{ ref('survey_rules') }} as rules
left join empty_strata on supplied.survey_id = empty_strata.survey_id
left join other_surveys on supplied.year = other_surveys.year
