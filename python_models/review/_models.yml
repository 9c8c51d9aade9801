models:
  - name: sensitivity_fit
    description: >-
      The index under each scenario, on the same engine as the procedure's own (Glazer and Butterworth 2009,
      eqs. 1 to 3).

  - name: cpue_diagnostics
    description: >-
      Steps, influence, residuals, fit checks, vessel turnover and the retrospective of the procedure's GLM.

  - name: tac_analysis
    description: >-
      The control rule again: split into contributions, with data left out, under each scenario, and on
      seeded draws.

  - name: record_influence
    description: >-
      The TAC before its limits without each haul, vessel, vessel-day and supplied value, by deletion formulas.
