models:
  - name: cpue_fit
    config:
      meta:
        results: [index, strata, coefficients, statistics, errors, notes, problems]
    description: >-
      Fits the GLM of both species and integrates it over area (Rademeyer and Glazer 2006, eqs. A4 to A6;
      Rademeyer et al. 2010, eqs. A3 to A5). Its tables travel as rows of JSON to the contracted models that
      follow.
    columns:
      - {name: result, description: "The table that the row belongs to: index, strata, coefficients, statistics, errors, notes or problems."}
      - {name: position, description: "The row's place among all the rows returned, counting from 0."}

  - name: tac_calculation
    config:
      meta:
        results: [series, terms, species, total, problems]
    description: >-
      The control rule (Rademeyer and Glazer 2006, eqs. 1 to 5; Rademeyer et al. 2010, eqs. 1 to 13), or the
      reasons why it cannot run.
    columns:
      - {name: result, description: "The table that the row belongs to: series, terms, species, total or problems."}
      - {name: position, description: "The row's place among all the rows returned, counting from 0."}

  - name: day_fits
    description: Each used day's fitted value and residual, for each species.
