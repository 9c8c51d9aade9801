models:
  - name: glm_days
    description: >-
      The rows of the GLM: each fleet's used vessel-days, with catches as kg per minute.
    data_tests:
      - holds:
          name: glm_rows_are_complete
          description: Every day that reaches the GLM needs finite rates and a level of each factor.
          arguments:
            condition: >-
              isfinite(paradoxus_kg_per_min + capensis_kg_per_min + snoek_kg_per_min +
              horse_mackerel_kg_per_min) and depth_band is not null and area is not null and season is not
              null

  - name: scenario_strata
    description: >-
      The strata that each scenario's index sums, with their share of the total area (Rademeyer and Glazer
      2006, eq. A6; Rademeyer et al. 2010, eq. A5).

  - name: scenarios_in_force
    description: The scenarios, and one more for each interpretation that changes the CPUE index.
