models:
  - name: sensitivity_fit
    config:
      meta:
        results: [split_slopes, index, reading_index, problems]
    description: >-
      The index under each scenario, on the same engine as the procedure's own (Glazer and Butterworth 2009,
      eqs. 1 to 3).

  - name: cpue_diagnostics
    config:
      meta:
        results: [steps, step_index, influence, effects, distribution, quantiles, spread, checks,
          turnover, retrospective]
    description: >-
      Steps, influence, residuals, fit checks, vessel turnover and the retrospective of the procedure's GLM.

  - name: tac_analysis
    config:
      meta:
        results: [by_series, contributions, next_year, break_even, hindcast, left_out, scenarios, readings, interval, slopes]
    description: >-
      The control rule again: split into contributions, with data left out, under each scenario, and on
      seeded draws.

  - name: record_influence
    config:
      meta:
        results: [surveys, whole_surveys, hauls, vessels, vessel_days, index_values, parts]
    description: >-
      The TAC before its limits without each haul, vessel, vessel-day and supplied value, by deletion formulas.

  - name: quality_results
    description: The Great Expectations suite's verdict on each year's statistics.

  - name: replay_calculation
    description: The same control rule on the real published series.

  - name: tac_bridge
    config:
      meta:
        results: [steps]
    description: Runs the calculation step by step from each earlier run to this one, to split the change by cause.

  - name: years_in_use
    description: The years of each series that the TAC uses.

  - name: tacs_without_exclusions
    config:
      meta:
        results: [effects]
    description: Runs the calculation again for each reason in exclusions, with that reason's records put back.

  - name: scatter_results
    config:
      meta:
        results: [fleet, surveys]
    description: The parts of the data that step away from the rest, and the changes in its shape between years.

  - name: split_fit
    config:
      meta:
        results: [shifts, coasts]
    description: A logistic curve of capensis's share against depth in the surveys, with a shift for each year.
