select runs.* exclude (has_no_tac, recruits, depletion, b_over_bmsy, harvest_over_msy, cpue_recovery)
from {{ ref('trial_runs') }} as runs
cross join {{ ref('trial_settings') }} as settings
where runs.run <= settings.example_runs and runs.year >= settings.tac_year - 1
order by runs.candidate, runs.trial, runs.run, runs.species, runs.year
