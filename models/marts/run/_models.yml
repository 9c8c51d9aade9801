models:
  - name: run_info
    description: This run and its settings, in one row.
    config:
      meta:
        shared:
          acceptances: null
        add_is_demo: false
    constraints: [{type: primary_key, columns: [run_id]}]
    columns:
      - name: run_id
        data_type: varchar
        description: The run's name, which is also that of its history folder.
      - name: started_at_utc
        data_type: timestamp
        description: When the build started, in UTC.
      - name: previous_run_id
        data_type: varchar
        description: The run that changes_since_last_run compares with.
      - name: hake_omp_version
        data_type: varchar
        description: Version of hake-omp.
      - name: seeds_sha256
        data_type: varchar
        description: SHA-256 of all the seeds.
      - name: procedure
        data_type: varchar
        description: "{{ doc('procedure') }}"
      - name: tac_year
        data_type: integer
        description: "{{ doc('tac_year') }}"
      - name: quantile_source
        data_type: varchar
        description: published or computed thresholds for the 99% rule.
      - name: empty_stratum
        data_type: varchar
        description: leave_empty or interpolate.
      - name: single_haul_variance
        data_type: varchar
        description: biomass or omit.
      - name: glm_engine
        data_type: varchar
        description: sparse or statsmodels.
      - name: date_order
        data_type: varchar
        description: The order of dates that give no evidence of their own.
      - name: decimal_mark
        data_type: varchar
        description: The decimal mark of files that give no evidence of their own.
      - name: max_reject_share
        data_type: double
        description: The fraction of a table's rows that may be rejected.
      - name: accepted_checks
        data_type: varchar[]
        description: Data-quality checks whose failures were accepted.
      - name: archive
        data_type: boolean
        description: Whether the input files are kept in the archive.
      - name: demo_size
        data_type: double
        description: Size of the demonstration, as a multiple of the real fishery's.
      - name: memory_limit
        data_type: varchar
        description: Memory beyond which DuckDB spills to disk.
      - name: is_demo
        data_type: boolean
        description: "{{ doc('is_demo') }}"
      - name: coast_boundary
        data_type: varchar
        description: browns_bank or division.
      - name: schedule_year
        data_type: varchar
        description: current or tac.
      - name: trial_runs
        data_type: bigint
        description: The number of runs of each closed-loop trial.
      - name: trial_seed
        data_type: bigint
        description: The seed of their random numbers.
      - name: bounds_coverage
        data_type: double
        description: The fraction of those runs that projected_bounds covers.
      - name: based_on
        data_type: varchar
        description: The built-in procedure that is in force, or that the user's own is based on.
      - name: procedure_sha256
        data_type: varchar
        description: SHA-256 of the user's procedure file, if one is in force.
      - name: label
        data_type: varchar
        description: What the user called this run. Null if it has no label.

  - name: input_files
    description: One row per file or sheet read.
    config:
      meta:
        shared:
          files: source_file
    constraints: [{type: primary_key, columns: [table_name, source_file]}]
    columns:
      - name: table_name
        data_type: varchar
        description: "{{ doc('table_name') }}"
      - name: source_file
        data_type: varchar
        description: "{{ doc('source_file') }}"
      - name: sha256
        data_type: varchar
        description: SHA-256 of the file.
      - name: size_bytes
        data_type: bigint
        description: Size of the file, in bytes.
      - name: rows_read
        data_type: bigint
        description: Number of rows, the rejected ones included.
      - name: rows_rejected
        data_type: bigint
        description: Number of rows rejected.
      - name: read_as
        data_type: varchar
        description: >-
          How it was read: encoding, delimiter, date order, decimal mark and ignored columns.

  - name: left_out
    description: >-
      Everything that was left out: each file, sheet and column that was not read, the rows that each rule removed, and
      each level that is in the fit but not in the index. data_quality has a warning wherever it may matter.
    config:
      meta:
        shared:
          left_out: null
          files: subject
        key: [kind, subject, table_name]
    columns:
      - name: kind
        data_type: varchar
        description: file, sheet, column, rows or level.
      - name: subject
        data_type: varchar
        description: The file, sheet, column or level. For rows, the rule that removed them, or their file and lines.
      - name: reason
        data_type: varchar
        description: Why it was left out.
      - name: rows
        data_type: bigint
        description: >-
          The number of rows. A row that breaks several rules counts under the first. For a column, it is the cells that
          are not blank, and for a level the vessel-days. Null if it is not known.
      - name: catch_share
        data_type: double
        description: >-
          Their share of the catch, from 0 to 1: of all logged hake, of all survey catches, or for a level of the hake
          in the fit. Null if it is not known.
      - name: table_name
        data_type: varchar
        description: The input table that it belongs to, if any.

  - name: rejected_rows
    description: >-
      One row per unreadable or impossible value. It has rows only if max_reject_share allowed them.
    config: {meta: {key: [table_name, source_file, source_line, column_name, reason]}}
    columns:
      - name: table_name
        data_type: varchar
        description: "{{ doc('table_name') }}"
      - name: source_file
        data_type: varchar
        description: "{{ doc('source_file') }}"
      - name: source_line
        data_type: bigint
        description: "{{ doc('source_line') }}"
      - name: column_name
        data_type: varchar
        description: The column. Null if the row as a whole is unreadable.
      - name: value
        data_type: varchar
        description: The value as the file has it.
      - name: reason
        data_type: varchar
        description: What is wrong with it.

  - name: data_quality
    description: >-
      Results of the checks on the data, and notices of everything set aside or assumed. A failed error stops
      publication.
    config:
      meta:
        shared:
          findings: null
        key: [finding_key]
    columns:
      - name: suite
        data_type: varchar
        description: The table that was checked, or notices.
      - name: check_name
        data_type: varchar
        description: Name of the check in parameters.quality_checks.
      - name: subject
        data_type: varchar
        description: The series, survey, vessel or file that was checked.
      - name: year
        data_type: integer
        description: The year that was checked.
      - name: observed
        data_type: double
        description: The value found, in the unit of the checked quantity; for a notice, a count.
      - name: lower_limit
        data_type: double
        description: The lowest value allowed, in the same unit.
      - name: upper_limit
        data_type: double
        description: The highest value allowed, in the same unit.
      - name: severity
        data_type: varchar
        description: error, warning, or note (routine, or with no effect on this TAC).
      - name: status
        data_type: varchar
        description: >-
          passed, failed, accepted (failed, but covered by an acceptance) or not assessed (too little data).
      - name: detail
        data_type: varchar
        description: The likely cause of a failure, or the notice.
      - name: table_name
        data_type: varchar
        description: The input table in which to look.
      - name: column_name
        data_type: varchar
        description: The column in which to look.
      - name: source_file
        data_type: varchar
        description: The file, if the finding is about one file.
      - name: source_line
        data_type: bigint
        description: The line, if the finding is about one row or gives one as an example.
      - name: finding
        data_type: varchar
        description: The name by which accepted_findings or accepted_checks accepts this finding.
      - name: message
        data_type: varchar
        description: The whole finding, in words.
      - name: finding_key
        data_type: varchar
        description: >-
          A unique name that is made from what the finding is about. It holds no line number, so it stays the same if
          rows are inserted above. accepted_checks takes it too.
      - name: full_name
        data_type: varchar
        description: >-
          The finding_key with the value that was found. As a name in accepted_findings, it covers only this value or
          a less extreme one.
      - name: acceptance_names
        data_type: varchar[]
        description: >-
          The acceptances that cover this finding. If it is still failed, those that name it but do not cover it,
          because it is new or worse.
      - name: acceptance_reason
        data_type: varchar
        description: The reason in accepted_findings.
      - name: accepted_by
        data_type: varchar
        description: Who accepted it, from accepted_findings.
      - name: follows_from
        data_type: varchar
        description: The finding_key of another finding that probably explains this one.
      - name: title
        data_type: varchar
        description: What the check looks for, in a few words. Null for a notice.
      - name: place
        data_type: varchar
        description: The first part of the message, which says where to look.
      - name: description
        data_type: varchar
        description: The second part of the message, which says what was found. The third part is detail.
      - name: usual_value
        data_type: double
        description: The value of the other years or surveys, if the check compares with them.
      - name: other_table_name
        data_type: varchar
        description: A second input table in which to look, if the check uses two.
      - name: years
        data_type: integer[]
        description: Every year that the finding covers.
      - name: survey_id
        data_type: varchar
        description: The survey, if the finding is about one.
      - name: haul_id
        data_type: varchar
        description: The haul, if the finding is about one.
      - name: species
        data_type: varchar
        description: The species, if the finding is about one.
      - name: coast
        data_type: varchar
        description: The coast, if the finding is about one.
      - name: season
        data_type: varchar
        description: The survey's season, if the finding is about one.
      - name: code
        data_type: varchar
        description: The rule, stratum, gear or category, if the finding is about one.
      - name: names_vessel
        data_type: boolean
        description: >-
          True if the finding is about one vessel, or one of its days, drags or landings. Such a finding is
          confidential. Outside the database, its keys are removed and its words do not name the vessel.
      - name: vessel_code
        data_type: integer
        description: The vessel, if the finding is about one vessel, day or drag.
      - name: drag_date
        data_type: date
        description: The date, if the finding is about one day or drag.
      - name: drag_id
        data_type: varchar
        description: The drag, if the finding is about one.
      - name: landing_id
        data_type: varchar
        description: The landing, if the finding is about one.
      - name: vessel_codes
        data_type: integer[]
        description: The vessels, if the finding is about a part of the fleet. Confidential.
      - name: records
        data_type: bigint
        description: The number of records that the finding is about, if its check counts them.
      - name: effect_t
        data_type: double
        description: >-
          The change in the TAC before its limits, in tonnes, without the records that the finding is about. Null if
          it cannot be priced.
      - name: what_if
        data_type: varchar
        description: The command that shows the TAC without those records. It can name vessels.
      - name: undoing_what_if
        data_type: varchar
        description: If the finding names a usual factor in the hake, the command that takes it out. It can name vessels.
      - name: remedies
        data_type: varchar[]
        description: The lines that would answer the finding, other than its acceptance.

  - name: changes_since_last_run
    description: >-
      The years whose inputs or indices differ from the previous published run's. Real and simulated runs
      are never compared.
    config:
      meta:
        shared:
          by_year:
            figures: [previous_value, current_value, change_pct]
            rows: table_name in ('cpue_index', 'drags', 'landings', 'drag_catches', 'landing_catches')
        key: [table_name, series, year]
    columns:
      - name: table_name
        data_type: varchar
        description: An input table, or cpue_index or survey_index.
      - name: series
        data_type: varchar
        description: The index's species and coast or survey; rows for an input table.
      - name: year
        data_type: integer
        description: Calendar year. Null for a table that has no years.
      - name: change
        data_type: varchar
        description: >-
          added, removed or changed; not comparable if the two runs made their fingerprints differently.
      - name: previous_value
        data_type: double
        description: The previous number of rows, or index (kg per minute, or tonnes).
      - name: current_value
        data_type: double
        description: The present value, in the same unit.
      - name: change_pct
        data_type: double
        description: The change, in percent.

  - name: suspect_values
    description: >-
      Values that could be real but look wrong, and the errors that were accepted. All of them were used as given.
    config: {meta: {key: [finding_key]}}
    columns:
      - name: table_name
        data_type: varchar
        description: "{{ doc('table_name') }}"
      - name: source_file
        data_type: varchar
        description: The file; null for a finding about a whole year or survey.
      - name: source_line
        data_type: bigint
        description: The line; null for a finding about a whole year, survey or vessel.
      - name: column_name
        data_type: varchar
        description: The column.
      - name: value
        data_type: varchar
        description: The value or, for a finding about several rows, the figure that was checked.
      - name: reason
        data_type: varchar
        description: The place, what was found, and its likely cause.
      - name: finding
        data_type: varchar
        description: The name by which accepted_findings or accepted_checks accepts it.
      - name: is_accepted
        data_type: boolean
        description: True if an acceptance covers it.
      - name: finding_key
        data_type: varchar
        description: The finding's unique name in data_quality.
