models:
  - name: tac_observations
    description: >-
      The CPUE (kg per minute) and calibrated survey (tonnes) estimates that the control rule reads, taken
      from the published indices.
    columns:
      - {name: species, description: The species. A survey can have any.}
      - {name: value, description: "The estimate: a CPUE in kg per minute, or a calibrated biomass in tonnes. Null if it is missing."}
      - {name: cv, description: "Its coefficient of variation, as a fraction. Null for a fitted CPUE, whose errors come from cpue_fit."}
      - {name: missing_reason, description: Why the value is missing.}

  - name: procedure_in_force
    description: The procedure that this build applies, in one row, with its series, parameters and terms as lists.
    columns:
      - {name: adopted_year, description: "Year of adoption, from which reviews are counted."}
      - {name: uses_level, description: True if the rule has a level term.}
      - {name: schedule_year, description: "The year whose value of a schedule applies: current or tac."}
      - {name: same_as, description: The built-in procedure that it is the same as. Null if the user's file changes it.}
      - {name: series, description: "The rows of series_weights, or the user's own, as a list."}
      - {name: parameters, description: "The rows of tuning_parameters, or the user's own, as a list."}
      - {name: terms, description: "The rows of formula_terms, or the user's own, as a list."}
