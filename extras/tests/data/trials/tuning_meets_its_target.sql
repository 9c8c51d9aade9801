select
    tuned.candidate,
    tuned.achieved,
    statistics.median
from {{ ref('trial_candidates') }} as tuned
left join {{ ref('trial_statistics') }} as statistics
    on
        tuned.candidate = statistics.candidate and tuned.statistic = statistics.statistic
        and tuned.species = statistics.species and statistics.trial = 'reference_set'
where tuned.tuned_from is not null and {{ differs('statistics.median', 'tuned.achieved') }}
