select
    paper,
    species,
    year,
    sum(if(coast = 'combined', -1, 1) * cpue_kg_per_min) as difference
from {{ ref('published_cpue') }}
group by paper, species, year
having count(*) > 1 and abs(difference) > 0.0015
