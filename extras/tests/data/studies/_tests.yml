data_tests:
  - name: studies_can_be_described
    description: A study's seeds do not describe a model that its data can take.
  - name: studies_audit_every_row
    description: Every input row must have exactly one row in its audit.
  - name: studies_fit_every_used_row
    description: Each study must be fitted to exactly the rows that its audit calls used.
  - name: lobster_trips_keep_their_landed_mass
    description: The reconciled catches of a trip must add up to its landed mass.
  - name: study_seeds_refer_to_one_another
    description: A seed of the studies names something that does not exist.
  - name: lobster_years_do_not_overlap
    description: Each South Coast lobster year must start after the last one ends.
  - name: study_seeds_keep_their_rules
    description: A seed of the studies breaks a rule that its YAML declares.
  - name: study_tables_keep_their_rules
    description: A table of the studies breaks a rule that its YAML declares.
