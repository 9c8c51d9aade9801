models:
  - name: glm_days
    description: >-
      The rows of the GLM: the used vessel-days, with catches as kg per minute.
    data_tests:
      - holds:
          name: glm_rows_are_complete
          description: Every day that reaches the GLM needs finite rates and a level of each factor.
          arguments:
            condition: >-
              isfinite(paradoxus_kg_per_min + capensis_kg_per_min + snoek_kg_per_min +
              horse_mackerel_kg_per_min) and depth_band is not null and area is not null and season is not
              null
    columns:
      - {name: paradoxus_kg_per_min, description: "The day's CPUE of M. paradoxus, in kg per minute."}
      - {name: capensis_kg_per_min, description: "The day's CPUE of M. capensis, in kg per minute."}
      - {name: snoek_kg_per_min, description: "The day's CPUE of snoek, in kg per minute."}
      - {name: horse_mackerel_kg_per_min, description: "The day's CPUE of horse mackerel, in kg per minute."}

  - name: index_strata
    description: >-
      The strata that the index sums, with their share of the total area (Rademeyer and Glazer 2006, eq. A6;
      Rademeyer et al. 2010, eq. A5).
    columns:
      - {name: weight, description: "The stratum's area, as a fraction of the index's total area on both coasts."}
