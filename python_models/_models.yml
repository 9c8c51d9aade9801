models:
  - name: cpue_fit
    config:
      meta:
        results: [index, strata, coefficients, statistics, errors, notes, problems]
    description: >-
      Fits the GLM of both species and integrates it over area (Rademeyer and Glazer 2006, eqs. A4 to A6;
      Rademeyer et al. 2010, eqs. A3 to A5). Its tables travel as rows of JSON to the contracted models that
      follow.

  - name: tac_calculation
    config:
      meta:
        results: [series, terms, species, total, problems]
    description: >-
      The control rule (Rademeyer and Glazer 2006, eqs. 1 to 5; Rademeyer et al. 2010, eqs. 1 to 13), or the
      reasons why it cannot run.

  - name: tac_bridge
    config:
      meta:
        results: [steps]
    description: Runs the control rule step by step from each earlier run to this one, to split the change by cause.

  - name: replay_calculation
    description: The same control rule on the real published series.

  - name: quality_results
    description: The Great Expectations suite's verdict on each year's statistics.

  - name: years_in_use
    description: The years of each series that the TAC uses.

  - name: thesis_replay
    description: >
      Results of Glazer (1999) from its real printed tables: the historic slope (section 6.1), that of base case 5
      (eq. 7, Table 27), and the size of the hoopnet fit (eq. 50).
