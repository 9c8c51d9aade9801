-- The species split's slope and midpoint for each coast, year fished and longshore bin (Rademeyer and Glazer
-- 2006, eqs. A2 and A3; Rademeyer et al. 2010, eq. A2). A year outside the table takes the nearest year's effect.

with years as (
    select distinct cast(year(drag_date) as integer) as year from {{ ref('drags_in_force') }}
),

year_effects as (
    select
        years.year,
        effects.* exclude (year)
    from years
    cross join {{ ref('split_years_in_force') }} as effects
    inner join {{ ref('rules_in_force') }} as rules on effects.logbook_version = rules.logbook_version
    qualify
        row_number() over (partition by years.year, effects.coast order by abs(effects.year - years.year), effects.year)
        = 1
)

select
    year_effects.coast,
    year_effects.year,
    bins.from_degrees,
    bins.below_degrees,
{% for size in ['small', 'medium', 'large'] %}
    max(sizes.slope_per_m) filter (where sizes.size = '{{ size }}') as {{ size }}_slope_per_m,
    max(
        sizes.shift_m + year_effects.{{ size }}_m + bins.{{ size }}_m + sizes.summer_weight * sizes.summer_effect_m
    ) filter (where sizes.size = '{{ size }}') as {{ size }}_midpoint_m{{ ',' if not loop.last }}
{% endfor %}
from year_effects
inner join {{ ref('split_bins_in_force') }} as bins
    on year_effects.logbook_version = bins.logbook_version and year_effects.coast = bins.coast
inner join {{ ref('split_sizes_in_force') }} as sizes
    on year_effects.logbook_version = sizes.logbook_version and year_effects.coast = sizes.coast
group by all
