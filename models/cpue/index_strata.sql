-- The strata that the index sums, and their weights: A ÷ A_total, with one total for both coasts
-- (Rademeyer and Glazer 2006, eq. A6; Rademeyer et al. 2010, eq. A5).

{{ weighted_strata(ref('rules_in_force')) }}
