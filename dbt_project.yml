name: hake_omp
profile: hake_omp
require-dbt-version: [">=1.12.0", "<1.13.0"]

model-paths: [models, python_models]

flags:
  # Logbooks are confidential.
  send_anonymous_usage_stats: false
  # --log-level-file debug logs every statement.
  log_level_file: info
  # Its hints advise a parser that this project cannot use.
  hints_enabled: false
  # A selection runs only the tests whose models it builds, or builds upon.
  indirect_selection: buildable

# The settings and their defaults; docs/scientist/refresh.md explains each.
vars:
  procedure: null
  tac_year: null
  quantile_source: published
  coast_boundary: browns_bank
  schedule_year: current
  empty_stratum: leave_empty
  single_haul_variance: biomass
  glm_engine: sparse
  date_order: auto
  decimal_mark: auto
  max_reject_share: 0
  accepted_checks: []
  label: null
  archive: true
  demo_size: 1
  memory_limit: 3GB
  trial_runs: 2000
  trial_seed: 2010
  bounds_coverage: 0.95

on-run-start: "{{ start_refresh() }}"
on-run-end: "{{ finish_refresh(results) }}"

# models/_groups.yml describes the groups. A new folder belongs to the review, unless it is listed here.
seeds:
  hake_omp:
    +schema: parameters
    # Otherwise a seed that gains a column would fail on the last build's table.
    +full_refresh: true
    +group: review
    cpue: {+group: calculation}
    logbook: {+group: calculation}
    species_split: {+group: calculation}
    survey: {+group: calculation}
    tac: {+group: calculation}

models:
  hake_omp:
    +materialized: table
    +group: review
    +access: private
    staging: {+group: calculation, +access: protected, +materialized: view}
    exclusions: {+group: calculation, +access: protected}
    logbook: {+group: calculation, +access: protected}
    survey: {+group: calculation, +access: protected}
    cpue: {+group: calculation, +access: protected}
    tac: {+group: calculation, +access: protected}
    calculation: {+group: calculation, +access: protected}
    quality:
      # raised_by_inputs and raised_by_results gather the rules' rows. A rule that reads every drag is a table.
      rules: {+materialized: ephemeral}
    review:
      staging: {+materialized: view}
    marts:
      +schema: marts
      +access: public
      +contract: {enforced: true}
      +post-hook: "{{ add_is_demo() }}"
      logbook: {+group: calculation}
      survey: {+group: calculation}
      cpue: {+group: calculation}
      tac: {+group: calculation}
