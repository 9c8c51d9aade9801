models:
  - name: scenario_strata
    description: >-
      The strata that each scenario's index sums, with their share of the total area (Rademeyer and Glazer
      2006, eq. A6; Rademeyer et al. 2010, eq. A5).

  - name: scenarios_in_force
    description: The scenarios, and one more for each interpretation that changes the CPUE index.

  - name: fleets
    description: >-
      The sets of days that are screened: the procedure's, that with the other companies (Glazer and Butterworth
      2009), and one for each interpretation of the day rules.

  - name: fleet_days
    description: >-
      Every screened day once for each fleet but the procedure's own (Glazer and Butterworth 2009).

  - name: fleet_thresholds
    description: >-
      The thresholds of the 99% rule for each fleet, coast and year (Rademeyer and Glazer 2006 and Rademeyer
      et al. 2010, Tables B3 and B4).

  - name: fleet_cells
    description: >-
      Days per year, depth band and area, and which cells are too sparse (Glazer and Butterworth 2009, Table
      4).

  - name: readings_in_force
    description: Each doubtful rule of the papers, with this build's interpretation and the other one.

  - name: all_scenarios
    description: >-
      The procedure's own index, as the scenario base, and each row of the seed scenarios with its δ and areas filled in.
    config: {meta: {shared: whole}, access: protected}

  - name: other_boundary_days
    description: The screened days under the other interpretation of Brown's Bank.

  - name: inshore_days
    description: >-
      The days of companies that neither the procedure nor other_companies lists. None if that table is not given.

  - name: fleet_glm_days
    description: The rows of the GLM for each fleet but the procedure's own, which are glm_days.
    data_tests:
      - holds:
          name: fleet_glm_rows_are_complete
          description: Every day that reaches the GLM needs finite rates and a level of each factor.
          arguments:
            condition: >-
              isfinite(paradoxus_kg_per_min + capensis_kg_per_min + snoek_kg_per_min +
              horse_mackerel_kg_per_min) and depth_band is not null and area is not null and season is not
              null
