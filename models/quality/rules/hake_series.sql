{{ config(materialized='view') }}

-- The hake indices that need no fit, each value with its place in the input if it has one.
-- Excluded values are not among them.

with excluded_cpue as (
    select * from {{ ref('excluded_values') }}
    where source = 'cpue'
)

select
    'cpue' as feeds,
    'cpue_indices' as table_name,
    'cpue_kg_per_min' as column_name,
    species,
    coast,
    cast(null as varchar) as season,
    year,
    cpue_kg_per_min as value,
    source_file,
    source_line
from {{ ref('stg_cpue_indices') }}
anti join excluded_cpue using (species, coast, year)
union all by name
select
    'survey' as feeds,
    if(totals.origin = 'hauls', 'survey_catches', 'survey_indices') as table_name,
    'biomass_t' as column_name,
    if(totals.origin = 'hauls', totals.survey_id, null) as survey_id,
    totals.species,
    totals.coast,
    totals.season,
    totals.year,
    totals.biomass_t as value,
    supplied.source_file,
    supplied.source_line
from {{ ref('survey_totals') }} as totals
left join {{ ref('stg_survey_indices') }} as supplied
    on
        totals.origin != 'hauls' and totals.species = supplied.species and totals.coast = supplied.coast
        and totals.season = supplied.season and totals.year = supplied.year
anti join {{ ref('excluded_values') }} as excluded
    on totals.survey_id = excluded.survey_id and totals.species = excluded.species
where totals.is_complete and totals.species in ('paradoxus', 'capensis')
