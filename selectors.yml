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
