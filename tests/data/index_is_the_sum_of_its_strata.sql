select
    fitted.species,
    fitted.coast,
    fitted.year,
    fitted.cpue_kg_per_min,
    sum(strata.weight * strata.cpue_kg_per_min) as summed_kg_per_min
from {{ ref('cpue_index') }} as fitted
inner join {{ ref('cpue_strata') }} as strata
    on fitted.species = strata.species and fitted.year = strata.year and fitted.coast in (strata.coast, 'combined')
where fitted.cpue_kg_per_min is not null
group by all
having {{ differs('summed_kg_per_min', 'fitted.cpue_kg_per_min') }}
