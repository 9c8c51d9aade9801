selectors:
  - name: refresh
    description: The annual refresh, from the inputs to the TAC.
    default: true
    definition:
      union:
        - {method: fqn, value: "*"}
        # Without them, `dbt docs generate` would leave the sources out of its catalog.
        - {method: source, value: "*", indirect_selection: empty}
        - exclude:
            - {method: tag, value: studies, indirect_selection: eager}
            - {method: tag, value: trials, indirect_selection: eager}
            - {method: tag, value: spatial, indirect_selection: eager}
            # They do not depend on the inputs. `make test` runs them.
            - {method: test_type, value: unit}

  - name: tac
    description: The official calculation and the gate, with no review. It publishes nothing.
    definition:
      union:
        - {method: group, value: calculation}
        - {method: tag, value: gate, parents: true}
        - exclude:
            - {method: test_type, value: unit}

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
        # The trials do not read these four, but their database has always had them.
        - {method: fqn, value: check_messages, parents: true}
        - {method: fqn, value: all_scenarios, parents: true}
        - {method: fqn, value: scenario_families, parents: true}
        - {method: fqn, value: readings, parents: true}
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
        - {method: tag, value: gate, parents: true}
        - {method: fqn, value: run_info, parents: true}
        - {method: fqn, value: input_files, parents: true}
        - {method: fqn, value: rejected_rows, parents: true}
        - exclude:
            - {method: test_type, value: unit}
