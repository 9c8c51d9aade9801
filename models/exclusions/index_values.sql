{{ config(materialized='view') }}

-- Every index value that the inputs can give. It needs no fit: each year of logbooks has a CPUE for each species
-- and coast.

with logbook_years as (
    select distinct cast(year(drag_date) as integer) as year from {{ ref('stg_drags') }}
)

select
    'survey' as source,
    species,
    coast,
    season,
    year,
    survey_id
from {{ ref('survey_totals') }}
union all by name
select
    'cpue' as source,
    species,
    coast,
    year
from {{ ref('stg_cpue_indices') }}
union all by name
select distinct
    rules.source,
    rules.species,
    rules.coast,
    logbook_years.year
from logbook_years
cross join {{ ref('series_weights') }} as rules
where rules.source = 'cpue'
