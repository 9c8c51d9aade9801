-- The range of each indicator of Table E1 (Rademeyer et al. 2010) under the procedure in force, in the reference set.
-- A value that is already on record has no range, and no row.

with runs as (
    select runs.*
    from {{ ref('trial_runs') }} as runs
    inner join {{ ref('trial_candidates') }} as candidates on runs.candidate = candidates.candidate
    where candidates.is_in_force and runs.trial = 'reference_set'
),

indicators as (
    select
        runs.species,
        runs.year,
        settings.index_reference_year,
        settings.bounds_coverage,
        runs.recruits / reference.recruits as recruitment,
        (runs.west_cpue / earlier.west_cpue + runs.south_cpue / earlier.south_cpue) / 2 as cpue_change,
    {% for coast in ['west', 'south'] %}
        runs.{{ coast }}_cpue / reference.{{ coast }}_cpue as {{ coast }}_cpue,
        runs.{{ coast }}_survey,
        100 * (runs.{{ coast }}_survey / earlier.{{ coast }}_survey - cpue_change)
            as {{ coast }}_discrepancy{{ ',' if not loop.last }}
    {% endfor %}
    from runs
    inner join {{ ref('trial_settings') }} as settings on runs.year >= settings.tac_year - 1
    inner join runs as reference
        on
            runs.run = reference.run
            and runs.species = reference.species
            and settings.index_reference_year = reference.year
    inner join
        runs as earlier
        on runs.run = earlier.run and runs.species = earlier.species and runs.year = earlier.year + 1
),

bounded as (
    select * exclude (cpue_change) from indicators
),

-- quantile_cont takes only a constant quantile, and this one is a setting.
ranked as (
    select
        check_name,
        species,
        year,
        index_reference_year,
        bounds_coverage as coverage,
        list_sort(list(value)) as sorted,
        cast(floor((count(*) - 1) * (1 - bounds_coverage) / 2 + 1e-9) as bigint) + 1 as place
    from bounded
    unpivot (value for check_name in (columns(* exclude (species, year, index_reference_year, bounds_coverage))))
    group by check_name, species, year, index_reference_year, bounds_coverage
)

select
    check_name,
    species,
    year,
    sorted[place] as lower_bound,
    sorted[-place] as upper_bound,
    case when check_name in ('west_cpue', 'south_cpue', 'recruitment') then index_reference_year end as reference_year,
    coverage,
    {{ is_demo() }} as is_demo
from ranked
where upper_bound - lower_bound > 1e-9 * abs(upper_bound)
order by check_name, species, year
