-- Mohn's rho: the mean relative difference between each shortened fit's last year and the full fit's.
-- A refit also moves the whole index, through δ and the median vessel. The TAC is blind to that, so the
-- rescaled rho first matches each shortened series' mean to the full one's over the same years.

with peels as (
    select
        shortened.species,
        shortened.coast,
        shortened.peel,
        arg_max_null(shortened.cpue_kg_per_min / nullif(whole.cpue_kg_per_min, 0), shortened.year) as last_ratio,
        sum(shortened.cpue_kg_per_min) filter (where whole.cpue_kg_per_min is not null)
        / nullif(sum(whole.cpue_kg_per_min) filter (where shortened.cpue_kg_per_min is not null), 0) as level_ratio
    from {{ ref('retrospective_index') }} as shortened
    inner join {{ ref('retrospective_index') }} as whole
        on shortened.species = whole.species and shortened.coast = whole.coast and shortened.year = whole.year
    where shortened.peel > 0 and whole.peel = 0
    group by all
)

select
    species,
    coast,
    count(last_ratio) as peels,
    avg(last_ratio - 1) as mohns_rho,
    avg(last_ratio / nullif(level_ratio, 0) - 1) as rescaled_rho
from peels
group by species, coast
order by species, coast
