selectors:
  - name: studies
    description: The thesis's hake and rock lobster models. They publish studies.duckdb, and never alter the TAC.
    definition:
      # Buildable leaves out the tests that also need a model of the annual refresh.
      union:
        - {method: tag, value: studies, parents: true, indirect_selection: buildable}
        - {method: fqn, value: run_info, parents: true, indirect_selection: buildable}
        - {method: fqn, value: input_files, parents: true, indirect_selection: buildable}
        - {method: fqn, value: rejected_rows, parents: true, indirect_selection: buildable}
        - exclude:
            - {method: test_type, value: unit}

  - name: trials
    description: The assessment update and the closed-loop trials. They publish trials.duckdb, and never alter the TAC.
    definition:
      union:
        - {method: tag, value: trials, parents: true}
        - {method: tag, value: gate, parents: true}
        - {method: fqn, value: vessel_days, parents: true}
        - {method: fqn, value: index_tables_keep_their_rules, parents: true}
        - {method: fqn, value: run_info, parents: true}
        - {method: fqn, value: input_files, parents: true}
        - {method: fqn, value: rejected_rows, parents: true}
        - exclude:
            - {method: test_type, value: unit}
            # The trials need no TAC of this year.
            - {method: fqn, value: tac_can_be_computed}

  - name: spatial
    description: The spatio-temporal indices of hake. They publish spatial.duckdb, and never alter the TAC.
    definition:
      union:
        - {method: tag, value: spatial, parents: true}
        # It says which years have too few vessels to be shown.
        - {method: fqn, value: vessel_days, parents: true}
        - {method: fqn, value: index_tables_keep_their_rules, parents: true}
        - {method: tag, value: gate, parents: true}
        - {method: fqn, value: run_info, parents: true}
        - {method: fqn, value: input_files, parents: true}
        - {method: fqn, value: rejected_rows, parents: true}
        - exclude:
            - {method: test_type, value: unit}
