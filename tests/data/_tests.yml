data_tests:
  # The gate: the tests that a user's inputs can fail, with each cause before its effects. Each gives the column `problem`.
  - name: procedure_tables_are_whole
    description: A table that the procedure file names is incomplete. It replaces all of the procedure's rows.
    config: &gate {tags: [gate]}
  - name: gear_factors_agree
    description: gear_calibration adds to the procedure's factors, and may not change one.
    config: *gate
  - name: products_can_be_converted
    description: The catches by product cannot be converted to real mass.
    config: *gate
  - name: exclusions_match_something
    description: A row of exclusions leaves nothing out. Correct it, or remove it.
    config: *gate
  - name: bounds_are_not_simulated
    description: Bounds from a simulated stock cannot be used with real data.
    config: *gate
  - name: inputs_have_no_errors
    description: Every error that the checks find in the inputs must be corrected or accepted.
    config: *gate
  - name: one_survey_per_series_and_year
    description: The TAC takes one survey per coast, season and year. Give the legs of one survey the same survey_id.
    config: *gate
  - name: something_is_usable
    description: Nothing in the inputs can be used.
    config: *gate
  - name: glm_can_be_fitted
    description: The GLM cannot be fitted.
    config: *gate
  - name: data_quality_has_no_errors
    description: Every error that the checks find in a fitted index must be corrected or accepted.
    config: *gate
  - name: tac_can_be_computed
    description: There is no TAC.
    config: *gate

  # No input should fail the others. The first five check the rules in each table's meta. They are split so that
  # a selector with only part of the project still runs those of its tables.
  - name: calculation_seeds_keep_their_rules
    description: A seed of the calculation breaks a rule that its YAML declares.
  - name: review_seeds_keep_their_rules
    description: A seed of the review breaks a rule that its YAML declares.
  - name: index_tables_keep_their_rules
    description: A table on the way to the indices breaks a rule that its YAML declares.
  - name: calculation_tables_keep_their_rules
    description: A table of the calculation breaks a rule that its YAML declares.
  - name: review_tables_keep_their_rules
    description: A table of the review breaks a rule that its YAML declares.

  - name: drags_reconcile_with_the_input
    description: >-
      The used and the excluded drags must add up to the input, in number and in hake.
  - name: weighed_mass_is_accounted_for
    description: Every weighed kilogram must reach a drag or a dummy drag, or have a reason in product_audit.
  - name: landings_keep_their_hake
    description: >-
      Allocation must give a landing's drags exactly its hake, minus that of drags that cannot be sized.
  - name: used_drags_reach_the_glm
    description: >-
      Each year's used drags must bring all their hake and effort to the GLM.
  - name: glm_fits_every_used_day
    description: >-
      The GLM must be fitted to exactly the used vessel-days.
  - name: reasons_are_documented
    description: >-
      Every exclusion reason must be in the exclusion_reasons seed.
  - name: index_is_the_sum_of_its_strata
    description: >-
      Each fitted index must be the area-weighted sum of its strata, so that west and south add up to
      combined.
  - name: every_haul_is_audited
    description: >-
      Every input haul must have one row in survey_haul_audit.
  - name: tac_follows_from_its_terms
    description: >-
      The published series, species' catches and TAC must agree with tac_terms.
  - name: printed_tables_are_whole
    description: A seed that copies a printed table must have no gap, and its parts must add up to its totals.
  - name: seeds_refer_to_one_another
    description: >-
      What a seed names in another seed must be there.
  - name: contributions_add_up
    description: >-
      The contributions must add up to the change in the TAC.

  - name: tac_changes_add_up
    description: The steps from an earlier run's TAC must add up to this TAC.

  - name: scenarios_are_possible
    description: A row of the seed scenarios cannot be fitted.
