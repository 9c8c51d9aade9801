models:
  - name: stg_drags
    description: >-
      The drags that the reader accepted, with blank catches as 0 kg, latitude positive, and fillets and
      declared bycatch each added up.

  - name: stg_landings
    description: >-
      One row per landing, with its dummy drag's hake in four parts (kg). A rejected row stays, marked.
    data_tests:
      - unique_key:
          name: stg_landings_has_one_row_per_key
          arguments: {columns: [landing_id]}

  - name: stg_survey_hauls
    description: The survey hauls that the reader accepted.
    data_tests:
      - unique_key:
          name: stg_survey_hauls_has_one_row_per_key
          arguments: {columns: [survey_id, haul_id]}

  - name: stg_survey_catches
    description: Survey catches (kg). A rejected row stays, with an unknown mass.

  - name: stg_survey_strata
    description: The user's own survey strata.

  - name: stg_haul_limits
    description: The user's own limits on the duration (minutes) and speed (knots) of a valid haul.

  - name: stg_unread
    description: The files, sheets, columns and rows of totals that the reader did not read.

  - name: stg_gear_calibration
    description: The user's own gear calibration factors.

  - name: stg_cpue_indices
    description: CPUE indices supplied in place of logbooks (kg per minute).

  - name: stg_survey_indices
    description: Survey estimates supplied in place of hauls (tonnes).

  - name: stg_catch_history
    description: Past TACs and catches (tonnes).
    data_tests:
      - unique_key:
          name: stg_catch_history_has_one_row_per_key
          arguments: {columns: [year]}

  - name: run_settings
    description: >-
      This build's settings in one row, with the TAC year resolved. SQL and Python models both read them
      here.
    data_tests:
      - unique_key:
          name: run_settings_has_one_row_per_key
          arguments: {columns: [procedure]}

  - name: stg_rejected_drags
    description: The drags that the reader rejected, with those of their values that it could read.

  - name: stg_rejected_hauls
    description: The survey hauls that the reader rejected.

  - name: stg_recruitment
    description: Recruitment estimates from an assessment.

  - name: stg_indicator_bounds
    description: The user's own bounds for the exceptional-circumstances checks.

  - name: stg_metarule_decisions
    description: The working group's metarule decisions.

  - name: stg_simulated_truth
    description: The true abundance of a simulated fishery (kg per minute).

  - name: stg_input_files
    description: The files and sheets that were read.

  - name: stg_rejected_rows
    description: The values that the reader could not use.

  - name: stg_input_notices
    description: What the reader noticed but did not stop for.

  - name: stg_input_years
    description: A fingerprint of each year of each input table.

  - name: stg_previous_input_years
    description: The same fingerprints at the previous published run.

  - name: stg_previous_indices
    description: The indices of the previous published run.

  - name: stg_logged_drags
    description: The accepted drags with every column as it was logged, for the checks.

  - name: stg_measures
    description: Every measured value of the input tables, in long form, for the check on sentinels.

  - name: stg_other_companies
    description: The offshore companies that the user lists beyond the procedure's own.

  - name: stg_this_run
    description: How this build was set up, for comparing it with earlier runs.

  - name: stg_earlier_runs
    description: The previous run and last year's run.

  - name: stg_changes_from_last_year
    description: How the settings and the procedure differ from last year's run.

  - name: stg_earlier_acceptances
    description: What each acceptance covered in the earlier runs.

  - name: stg_acceptances
    description: Every acceptance, from the table accepted_findings and from the setting accepted_checks.

  - name: stg_row_keys
    description: The keys of each input row, by its table, file and line.
