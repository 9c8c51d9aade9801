-- The 99% thresholds that the procedure published, against those that these logbooks give.
-- depends_on: {{ ref('outlier_thresholds') }}

select
    coast,
    year,
    source as applied,
    published_hake_kg_per_min,
    computed_hake_kg_per_min,
    100 * (computed_hake_kg_per_min / published_hake_kg_per_min - 1) as hake_difference_pct,
    published_bycatch_kg_per_min,
    computed_bycatch_kg_per_min,
    100 * (computed_bycatch_kg_per_min / published_bycatch_kg_per_min - 1) as bycatch_difference_pct,
    is_demo
from outlier_thresholds
order by coast, year
