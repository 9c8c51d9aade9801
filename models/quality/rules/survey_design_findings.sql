-- Designs, stations and raising factors that may not mean what the calculation takes them to mean.

with strata as (
    select * from {{ ref('stg_survey_strata') }}
),

hauls as (
    select * from {{ ref('haul_screens') }}
),

divided_stations as (
    select
        survey_id,
        min((source_file, source_line)) as first_row
    from hauls
    where is_valid and station_id is not null
    group by survey_id, station_id
    having count(distinct stratum) > 1
),

factors as (
    select
        catches.source_file,
        catches.source_line,
        hauls.is_valid and (catches.species, hauls.coast, hauls.season, hauls.year) in (
            select (used.species, used.coast, used.season, used.year) from {{ ref('values_in_use') }} as used
            where used.source = 'survey'
        ) as is_used,
        case
            when is_raised and sample_kg > 0 and raising_factor < 1 then 'raising_factor_below_one'
            when is_raised then null
            when sample_kg is null and catch_kg > 0 and raising_factor != 1 then 'raising_factor_not_applied'
            -- The catch and the factor may each be rounded.
            when abs(sample_kg * raising_factor - catch_kg) > 0.05 * catch_kg + 0.1 then 'raising_factor_not_applied'
        end as check_name
    from {{ ref('stg_survey_catches') }} as catches
    left join hauls using (survey_id, haul_id)
),

headers as (
    select
        source_file,
        any_value(header) filter (where column_name = 'catch_kg') as of_catch,
        any_value(header) filter (where column_name = 'raising_factor') as of_factor,
        bool_or(column_name = 'sample_kg') as has_samples
    from {{ source('refresh', 'headers') }}
    where table_name = 'survey_catches'
    group by source_file
)

select  -- noqa: AM07
    'design_year_blank' as check_name,
    'survey' as feeds,
    coast,
    source_file,
    source_line
from strata
qualify
    count(design_year) over (partition by coast) > 0 and design_year is null
    and row_number() over (partition by coast, design_year order by source_file, source_line) = 1
union all by name
select
    'survey_before_design' as check_name,
    'survey' as feeds,
    'survey ' || hauls.survey_id as subject,
    hauls.survey_id,
    hauls.year,
    hauls.coast,
    hauls.season,
    format('it has no strata, because the first design_year of its coast is {}.', min(strata.design_year))
        as description
from hauls
inner join strata on hauls.coast = strata.coast
group by hauls.survey_id, hauls.year, hauls.coast, hauls.season
having bool_and(coalesce(hauls.year < strata.design_year, false))
union all by name
select
    'station_in_two_strata' as check_name,
    'survey ' || survey_id as subject,
    survey_id,
    min(first_row)[1] as source_file,
    min(first_row)[2] as source_line,
    count(*) as observed
from divided_stations
group by survey_id
union all by name
select
    check_name,
    source_file,
    source_file as code,
    min(source_line) as source_line,
    count(*) as observed,
    bool_or(is_used) is not true as has_no_effect,
    case
        when check_name = 'raising_factor_below_one' then []
        else [
            if(
                has_samples,
                {{ column_as("'If the samples should be raised'", 'survey_catches', "'ignore'", 'of_catch') }},
                {{ column_as("'If catch_kg is only the sample'", 'survey_catches', "'sample_kg'", 'of_catch') }}
            ),
            {{ column_as("'If catch_kg is the whole catch'", 'survey_catches', "'ignore'", 'of_factor') }}
        ]
    end as remedies
from factors
left join headers using (source_file)
where check_name is not null
group by check_name, source_file, of_catch, of_factor, has_samples
union all by name
-- A label of the user's own, or a simulated survey, contradicts nothing.
select distinct
    'gear_against_register' as check_name,
    'survey' as feeds,
    if(totals.origin = 'hauls', 'survey_hauls', totals.origin) as table_name,
    'survey ' || totals.survey_id as subject,
    totals.survey_id,
    totals.year,
    totals.coast,
    totals.season,
    format(
        'its gear is given as {}, but the 2010 paper has {}{}.',
        totals.gear, cruises.gear, coalesce(' for that cruise, ' || cruises.cruise, '')
    ) as description
from {{ ref('survey_totals') }} as totals
inner join {{ ref('survey_cruises') }} as cruises using (year, coast, season)
where
    totals.gear != cruises.gear and not {{ setting('is_demo') }}
    and totals.gear in (select known.gear from {{ ref('survey_cruises') }} as known)
    and totals.species in (select weights.species from {{ ref('series_weights') }} as weights)
