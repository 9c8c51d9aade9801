data_tests:
  - name: trials_can_be_run
    description: The inputs of the trials have faults.
  - name: trials_have_results
    description: No model of the reference set could be fitted, no candidate could start, or a tuning target was not met.
  - name: tuning_meets_its_target
    description: A tuned candidate's published statistic must be the one that the tuning achieved.
  - name: trial_tables_keep_their_rules
    description: A table of the trials breaks a rule that its YAML declares.
