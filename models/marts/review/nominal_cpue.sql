-- Catch over effort on the used days, with no standardisation, beside the standardised index and, for a
-- simulated fishery, the truth. Each is also given over its own mean, so that their trends compare.

with by_species as (
    {% for species in ['paradoxus', 'capensis'] %}
        select
            '{{ species }}' as species,
            year,
            coast,
            vessel_code,
            effort_min,
            {{ species }}_kg as catch_kg
        from {{ ref('vessel_days') }}
        where is_used
        {{ 'union all' if not loop.last }}
    {% endfor %}
),

nominal as (
    select
        species,
        year,
        if(grouping(coast) = 1, 'combined', coast) as region,
        count(*) as days,
        count(distinct vessel_code) as vessels,
        count(*) filter (where catch_kg = 0) as zero_days,
        sum(catch_kg) / sum(effort_min) as nominal_kg_per_min
    from by_species
    group by grouping sets ((species, year, coast), (species, year))
)

select
    nominal.* rename (region as coast),
    nominal.zero_days / nominal.days as zero_share,
    standardised.cpue_kg_per_min,
    truth.true_kg_per_min,
    nominal.nominal_kg_per_min / nullif(avg(nominal.nominal_kg_per_min) over series, 0) as relative_nominal,
    standardised.relative_cpue,
    truth.true_kg_per_min / avg(truth.true_kg_per_min) over series as relative_truth
from nominal
left join {{ ref('cpue_index') }} as standardised
    on
        nominal.species = standardised.species
        and nominal.region = standardised.coast and nominal.year = standardised.year
left join {{ ref('stg_simulated_truth') }} as truth
    on nominal.species = truth.species and nominal.region = truth.coast and nominal.year = truth.year
window series as (partition by nominal.species, nominal.region)
order by nominal.species, nominal.region, nominal.year
