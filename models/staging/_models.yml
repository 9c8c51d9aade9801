models:
  - name: stg_drags
    description: >-
      The drags that the reader accepted, with blank catches as 0 kg, latitude positive, and fillets and
      declared bycatch each added up.

  - name: stg_landings
    description: >-
      One row per landing, with its dummy drag's hake in four parts (kg). A rejected row stays, marked.
    config: {meta: {key: [landing_id]}}

  - name: stg_survey_hauls
    description: The survey hauls that the reader accepted.
    config: {meta: {key: [survey_id, haul_id]}}

  - name: stg_survey_catches
    description: Survey catches (kg). A rejected row stays, with an unknown mass.

  - name: stg_survey_strata
    description: The user's own survey strata.

  - name: stg_haul_limits
    description: The user's own limits on the duration (minutes) and speed (knots) of a valid haul.

  - name: stg_gear_calibration
    description: The user's own gear calibration factors.

  - name: stg_cpue_indices
    description: CPUE indices supplied in place of logbooks (kg per minute).

  - name: stg_survey_indices
    description: Survey estimates supplied in place of hauls (tonnes).

  - name: stg_catch_history
    description: Past TACs and catches (tonnes).
    config: {meta: {key: [year]}}

  - name: run_settings
    description: >-
      This build's settings in one row, with the TAC year resolved. SQL and Python models both read them
      here.
    config: {meta: {key: [procedure]}}

  - name: stg_rejected_drags
    description: The drags that the reader rejected, with those of their values that it could read.

  - name: stg_rejected_hauls
    description: The survey hauls that the reader rejected.

  - name: stg_metarule_decisions
    description: The working group's metarule decisions.

  - name: stg_exclusions
    description: The working group's decisions to leave records out.
