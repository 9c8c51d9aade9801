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
    description: The official calculation alone, with its tests. It has no checks on the data, and publishes nothing.
    definition:
      union:
        - {method: group, value: calculation}
        - exclude:
            - {method: test_type, value: unit}

  - name: check
    description: The checks on the inputs that need no fit, as `hake-omp check` runs them. It publishes nothing.
    definition:
      union:
        - {method: fqn, value: input_findings, parents: true}
        - {method: fqn, value: survey_index, parents: true}
        - {method: fqn, value: something_is_usable, parents: true}
        - {method: fqn, value: exclusions_match_something, parents: true}
        - {method: fqn, value: bounds_are_not_simulated, parents: true}
        - {method: fqn, value: procedure_tables_are_whole, parents: true}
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
        - {method: fqn, value: input_findings, parents: true}
        - {method: fqn, value: vessel_days, parents: true}
        # The trials do not read these four, but their database has always had them.
        - {method: fqn, value: check_messages, parents: true}
        - {method: fqn, value: all_scenarios, parents: true}
        - {method: fqn, value: scenario_families, parents: true}
        - {method: fqn, value: readings, parents: true}
        - {method: fqn, value: exclusions_match_something, parents: true}
        - {method: fqn, value: procedure_tables_are_whole, parents: true}
        - {method: fqn, value: run_info, parents: true}
        - {method: fqn, value: input_files, parents: true}
        - {method: fqn, value: rejected_rows, parents: true}
        - exclude:
            - {method: test_type, value: unit}

  - name: spatial
    description: The spatio-temporal indices of hake. They publish spatial.duckdb, and never alter the TAC.
    definition:
      union:
        - {method: tag, value: spatial, parents: true}
        - {method: fqn, value: input_findings, parents: true}
        - {method: fqn, value: exclusions_match_something, parents: true}
        - {method: fqn, value: procedure_tables_are_whole, parents: true}
        - {method: fqn, value: run_info, parents: true}
        - {method: fqn, value: input_files, parents: true}
        - {method: fqn, value: rejected_rows, parents: true}
        - exclude:
            - {method: test_type, value: unit}
