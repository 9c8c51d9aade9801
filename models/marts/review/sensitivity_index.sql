with indices as (
    select
        'base' as scenario,
        species,
        coast,
        year,
        cpue_kg_per_min,
        empty_reason
    from {{ ref('cpue_index') }}
    union all by name
    select * from {{ python_result(ref('sensitivity_fit'), 'index', added=['relative_cpue']) }}
)

select
    *,
    cpue_kg_per_min / nullif(avg(cpue_kg_per_min) over (partition by scenario, species, coast), 0) as relative_cpue
from indices
order by scenario, species, coast, year
