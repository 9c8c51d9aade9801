select problem from {{ ref('trial_faults') }}
