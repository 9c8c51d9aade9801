{{ config(materialized='view') }}

-- The indicators of Table E1 (Rademeyer et al. 2010) in each run under the procedure in force.
-- They are defined as in the refresh's model `indicators`.

with runs as (
    select
        runs.*,
        false as sets_threshold
    from {{ ref('trial_runs') }} as runs
    semi join {{ ref('trial_candidates') }} as candidates
        on runs.candidate = candidates.candidate and candidates.is_in_force
    union all
    select
        *,
        true as sets_threshold
    from {{ ref('threshold_runs') }}
),

indicators as (
    select
        runs.sets_threshold,
        runs.trial,
        runs.run,
        runs.species,
        runs.year,
        runs.recruits / reference.recruits as recruitment,
    {% for coast in ['west', 'south'] %}
        runs.{{ coast }}_cpue / reference.{{ coast }}_cpue as {{ coast }}_cpue,
        runs.{{ coast }}_survey,
        100 * (
            runs.{{ coast }}_survey / earlier.{{ coast }}_survey
            - (runs.west_cpue / earlier.west_cpue + runs.south_cpue / earlier.south_cpue) / 2
        ) as {{ coast }}_discrepancy{{ ',' if not loop.last }}
    {% endfor %}
    from runs
    inner join runs as reference using (sets_threshold, trial, run, species)
    inner join runs as earlier using (sets_threshold, trial, run, species)
    cross join {{ ref('trial_settings') }} as settings
    where
        runs.year >= settings.tac_year - 1
        and reference.year = settings.index_reference_year and earlier.year = runs.year - 1
)

select *
from indicators
unpivot (observed for check_name in (columns(* exclude (sets_threshold, trial, run, species, year))))
