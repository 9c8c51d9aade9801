models:
  - name: stg_acceptances
    description: Every acceptance, from the table accepted_findings and from the setting accepted_checks.
    columns:
      - {name: name, description: "The name of what is accepted, as the user gave it."}
      - {name: is_setting, description: "True if it comes from the setting accepted_checks, and not from a file."}
      - {name: name_without_value, description: "The name, without any accepted value at its end."}
      - {name: accepted_value, description: "That value, in the unit of its check. Null if the name has none."}

  - name: stg_indicator_bounds
    description: The user's own bounds for the exceptional-circumstances checks.

  - name: stg_logged_drags
    description: The accepted drags with every column as it was logged, for the checks.

  - name: stg_measures
    description: Every measured value of the input tables, in long form, for the check on sentinels.

  - name: stg_other_companies
    description: The offshore companies that the user lists beyond the procedure's own.

  - name: stg_recruitment
    description: Recruitment estimates from an assessment.

  - name: stg_row_keys
    description: The keys of each input row, by its table, file and line.

  - name: stg_simulated_truth
    description: The true abundance of a simulated fishery (kg per minute).

  - name: stg_unread
    description: The files, sheets, columns and rows of totals that the reader did not read.
