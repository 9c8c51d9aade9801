-- Each stratum of each survey, in the measures that a wrong unit would move. The species are the three most caught.

with hauls as (
    select * from {{ ref('haul_screens') }}
    where is_valid
),

main_species as (
    select species from {{ ref('haul_densities') }}
    group by species
    order by species in ('paradoxus', 'capensis') desc, sum(catch_kg) desc, species asc
    limit 3
),

measured as (
    select
        survey_id,
        haul_id,
        species,
        'density of ' || species as measure,
        'mass area' as quantity,
        density_kg_per_nm2 as amount
    from {{ ref('haul_densities') }}
    semi join main_species using (species)
    union all by name
    select
        survey_id,
        haul_id,
        'swept area' as measure,
        'length area time' as quantity,
        swept_area_nm2 as amount
    from hauls
)

select
    hauls.coast,
    hauls.season,
    hauls.year,
    hauls.stratum as unit,
    cast(null as varchar) as unit_group,
    measured.species,
    measured.measure,
    measured.quantity,
    avg(ln(nullif(measured.amount, 0))) as value,
    var_samp(ln(nullif(measured.amount, 0))) as variance,
    count(*) filter (where measured.amount > 0) as records,
    count(*) filter (where measured.amount = 0) as empty_records
from measured
inner join hauls using (survey_id, haul_id)
group by all
