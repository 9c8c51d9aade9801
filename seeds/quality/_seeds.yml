seeds:
  - name: quality_checks
    description: >-
      The Great Expectations suites: each row compares one statistic of the newest year with its median over
      the three years before. The limits are this project's own, not the papers'.
    config:
      column_types:
        check_name: varchar
        suite: varchar
        column_name: varchar
        statistic: varchar
        limits_are: varchar
        lower: double
        upper: double
        severity: varchar
        only_within_window: boolean
        suspect: varchar
    columns:
      - name: check_name
        description: Name of the check, as accepted_checks takes it.
      - name: suite
        description: The table that is checked.
      - name: column_name
        description: The quantity that is summarised.
      - name: statistic
        description: rows, distinct, median, mean, p10 or p90.
      - name: limits_are
        description: ratio (times the earlier years' value), difference (added to it) or absolute.
      - name: lower
        description: Lower limit, in the sense of limits_are. Blank for none.
      - name: upper
        description: Upper limit, in the sense of limits_are. Blank for none.
      - name: severity
        description: error (stops publication) or warning.
      - name: only_within_window
        description: True if an error is only a warning in a year later than the TAC uses.
      - name: suspect
        description: The likely cause of a failure.
    data_tests:
      - unique_key:
          name: quality_checks_has_one_row_per_key
          arguments: {columns: [check_name]}
