-- The mean and the SD by which the joint indicator scores each CPUE and survey value.
-- A value that is already on record is the same in every run, and is not scored.

select
    check_name,
    species,
    year,
    avg(ln(observed)) as log_mean,
    stddev_samp(ln(observed)) as log_sd
from {{ ref('trial_indicators') }}
where sets_threshold and check_name in ('west_cpue', 'south_cpue', 'west_survey', 'south_survey') and observed > 0
group by all
having log_sd > 1e-9
