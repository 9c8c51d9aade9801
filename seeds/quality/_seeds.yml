seeds:
  - name: quality_checks
    description: The register of every check and notice, with its limits and words. The limits are this project's own.
    config:
      meta: {key: [check_name]}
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
        input_table: varchar
        input_column: varchar
        min_rows: integer
        position: integer
        topic: varchar
        other_table: varchar
        title: varchar
        is_share: boolean
        sentence: varchar
        grounds: varchar
        reason: varchar
    columns:
      - name: check_name
        description: Name of the check, as accepted_checks takes it.
      - name: suite
        description: >-
          What is checked. Those of drags, vessel_days and survey_hauls are statistics of each year. Those of notices
          say what was set aside, assumed or changed.
      - name: column_name
        description: The quantity that is summarised or tested.
      - name: statistic
        description: >-
          rows, median, mean, geometric mean, p10 or p90; or rule, for a check with SQL of its own.
      - name: limits_are
        description: ratio (times the usual value), difference (added to it) or absolute.
      - name: lower
        description: Lower limit, in the sense of limits_are. Blank for none.
      - name: upper
        description: Upper limit, in the sense of limits_are. Blank for none.
      - name: severity
        description: error (stops publication), warning or note.
      - name: only_within_window
        description: >-
          True if, in a year or a series that the result does not use, an error is only a warning and a warning only a
          note. False if the check applies to every year, or itself judges what is used.
      - name: suspect
        description: The likely cause of a failure.
      - name: input_table
        description: The table that a finding names.
      - name: input_column
        description: The column that a finding names.
      - name: min_rows
        description: With fewer values than this, there is too little to judge by.
      - name: position
        description: Among equally serious findings with one cause, the check with the lowest position is shown first.
      - name: topic
        description: Findings of one topic, about the same year, survey or vessel, are taken to have one cause.
      - name: other_table
        description: A second input table that can hold the error, if the check uses two.
      - name: title
        description: What the check looks for, in a few words.
      - name: is_share
        description: True if the figures in the sentence are shown as percentages.
      - name: sentence
        description: >-
          What was found. The words observed, usual, lower and upper, in braces, stand for the finding's figures.
          Blank if the check writes its own sentence.
      - name: grounds
        description: >-
          Why it has its severity. An error is cannot_be_real, two_readings, unread or contradicts_record. A warning or
          a note is could_be_real or no_effect.
      - name: reason
        description: How the grounds apply to this check.

  - name: check_topics
    description: Which topics of quality_checks can be a result of which others.
    config:
      column_types:
        topic: varchar
        follows: varchar
    columns:
      - name: topic
        description: The topic of the finding that may be a result.
      - name: follows
        description: The topics that can explain it, separated by spaces.

  - name: quality_rules
    description: Settings that several checks share. They are this project's own.
    config:
      column_types:
        baseline_years: integer
        steepest_collapse: double
        collapse_step: double
        uneven_ratio: double
        false_alarm_chance: double
        chance_ratio: double
    columns:
      - name: baseline_years
        description: Each year is compared with the median of this many of the nearest others.
      - name: steepest_collapse
        description: An index that falls to less than this fraction of its last value cannot be right.
      - name: collapse_step
        description: A steep fall could be real if another series of the species falls to this fraction or less.
      - name: uneven_ratio
        description: A rule is uneven if it removes over this many times its usual share of a year or survey.
      - name: false_alarm_chance
        description: The chance that a check by the data's own scatter warns of clean data, over all its comparisons.
      - name: chance_ratio
        description: Rows are repeats only if they are alike this many times more often than chance would make them.

  - name: support_rules
    description: When the data cannot support an estimate. These limits are this project's own.
    config:
      # A survey's estimate can be withheld by them.
      group: calculation
      column_types:
        common_share: double
        chance: double
        missing_share: double
        stray_share: double
    columns:
      - name: common_share
        description: A species is common if it is in this share of the records, in the median year that has it.
      - name: chance
        description: A year with none of a common species is doubted if chance would give that less often than this.
      - name: missing_share
        description: Zeros beside positive counts matter if they hide more than this share of a year's catch.
      - name: stray_share
        description: A month is not sampled if it has less than this share of the records of its year's mean month.

  - name: sentinels
    description: Numbers that are often typed for a missing value.
    config:
      column_types:
        value: double
    columns:
      - name: value
        description: The number.

  - name: unit_factors
    description: >-
      Factors by which data are often wrong. A finding names those that are near its own. The two for products are the
      usual ones for Cape hake, and serve only as hints.
    config:
      column_types:
        quantity: varchar
        factor: double
        meaning: varchar
    columns:
      - name: quantity
        description: The kind of measure that it applies to, or any.
      - name: factor
        description: The factor, above 1. Its inverse is tried too.
      - name: meaning
        description: What it converts between.
