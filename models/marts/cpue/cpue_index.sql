-- The fitted index, or the one that the user supplied. The reader refuses a folder with both.
-- An excluded year has a row even if none of its drags are left.

with estimates as (
    select
        *,
        'glm' as origin
    from {{ python_result(ref('cpue_fit'), 'index', added=['origin', 'is_excluded']) }}
    union all by name
    select
        * exclude (cv, source_file, source_line),
        sqrt(ln(1 + cv * cv)) as log_se,
        cpue_kg_per_min * exp(-1.959963984540054 * log_se) as lower_kg_per_min,
        cpue_kg_per_min * exp(1.959963984540054 * log_se) as upper_kg_per_min,
        'cpue_indices' as origin,
        case when cpue_kg_per_min is null then 'it is blank in cpue_indices' end as empty_reason
    from {{ ref('stg_cpue_indices') }}
),

excluded as (
    select distinct
        species,
        coast,
        year
    from {{ ref('excluded_values') }}
    where source = 'cpue'
)

select
    coalesce(estimates.species, excluded.species) as species,
    coalesce(estimates.coast, excluded.coast) as coast,
    coalesce(estimates.year, excluded.year) as year,
    estimates.* exclude (species, coast, year, origin, empty_reason),
    coalesce(estimates.origin, 'glm') as origin,
    if(estimates.origin is null, 'it has no drags that are used', estimates.empty_reason) as empty_reason,
    excluded.year is not null as is_excluded
from estimates
full join excluded
    on estimates.species = excluded.species and estimates.coast = excluded.coast and estimates.year = excluded.year
order by species, coast, year
