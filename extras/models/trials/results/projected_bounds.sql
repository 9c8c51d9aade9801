-- The range of each indicator of Table E1 (Rademeyer et al. 2010) under the procedure in force, in the reference set.
-- A value that is already on record has no range, and no row.
-- quantile_cont takes only a constant quantile, and this one is a setting, so the values are sorted instead.

with ranked as (
    select
        indicators.check_name,
        indicators.species,
        indicators.year,
        list_sort(list(indicators.observed)) as sorted,
        cast(floor((count(*) - 1) * (1 - settings.bounds_coverage) / 2 + 1e-9) as bigint) + 1 as place
    from {{ ref('trial_indicators') }} as indicators
    cross join {{ ref('trial_settings') }} as settings
    where indicators.trial = 'reference_set' and not indicators.sets_threshold
    group by indicators.check_name, indicators.species, indicators.year, settings.bounds_coverage
)

select
    ranked.check_name,
    ranked.species,
    ranked.year,
    ranked.sorted[ranked.place] as lower_bound,
    ranked.sorted[-ranked.place] as upper_bound,
    case
        when ranked.check_name in ('west_cpue', 'south_cpue', 'recruitment') then settings.index_reference_year
    end as reference_year,
    settings.bounds_coverage as coverage,
    settings.is_demo,
    run.procedure,
    run.run_id,
    scales.log_mean,
    scales.log_sd,
    thresholds.joint_threshold
from ranked
cross join {{ ref('trial_settings') }} as settings
cross join {{ ref('run_settings') }} as run
left join {{ ref('joint_scales') }} as scales using (check_name, species, year)
left join {{ ref('joint_thresholds') }} as thresholds
    on thresholds.year = {{ year_known('scales.check_name', 'scales.year') }}
where upper_bound - lower_bound > 1e-9 * abs(upper_bound)
order by ranked.check_name, ranked.species, ranked.year
