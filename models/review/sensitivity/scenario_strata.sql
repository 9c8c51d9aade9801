-- The strata that each scenario's index sums, and their weights.

{{ weighted_strata(ref('scenarios_in_force'), 'scenario', 'areas.area is distinct from sets.excluded_area') }}
