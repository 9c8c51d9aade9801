models:
  - name: stg_headers
    description: Each file's own header for each column that was read.

  - name: stg_acceptances
    description: Every acceptance, from the table accepted_findings and from the setting accepted_checks.

  - name: stg_changes_from_last_year
    description: How the settings and the procedure differ from last year's run.

  - name: stg_earlier_acceptances
    description: What each acceptance covered in the earlier runs.

  - name: stg_earlier_runs
    description: The previous run and last year's run.

  - name: stg_indicator_bounds
    description: The user's own bounds for the exceptional-circumstances checks.

  - name: stg_input_notices
    description: What the reader noticed but did not stop for.

  - name: stg_input_years
    description: A fingerprint of each year of each input table.

  - name: stg_logged_drags
    description: The accepted drags with every column as it was logged, for the checks.

  - name: stg_measures
    description: Every measured value of the input tables, in long form, for the check on sentinels.

  - name: stg_other_companies
    description: The offshore companies that the user lists beyond the procedure's own.

  - name: stg_previous_indices
    description: The indices of the previous published run.

  - name: stg_previous_input_years
    description: The same fingerprints at the previous published run.

  - name: stg_recruitment
    description: Recruitment estimates from an assessment.

  - name: stg_rejected_rows
    description: The values that the reader could not use.

  - name: stg_row_keys
    description: The keys of each input row, by its table, file and line.

  - name: stg_simulated_truth
    description: The true abundance of a simulated fishery (kg per minute).

  - name: stg_this_run
    description: How this build was set up, for comparing it with earlier runs.

  - name: stg_unread
    description: The files, sheets, columns and rows of totals that the reader did not read.

  - name: stg_earlier_exclusions
    description: The exclusions of last year's run.
