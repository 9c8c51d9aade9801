models:
  - name: tac_observations
    description: >-
      The CPUE (kg per minute) and calibrated survey (tonnes) estimates that the control rule reads, taken
      from the published indices.

  - name: procedure_in_force
    description: The procedure that this build applies, in one row, with its series, parameters and terms as lists.
