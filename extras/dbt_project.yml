# The trials, the spatial indices and the studies. From the project's root:
#     dbt build --project-dir extras --selector trials
# They are built on the annual project's own files, in the folder above. Its dbt_project.yml has the settings.
name: hake_omp
profile: hake_omp
require-dbt-version: [">=1.12.0", "<1.13.0"]

model-paths: [../models, ../python_models, models, python_models]
seed-paths: [../seeds, seeds]
macro-paths: [../macros, macros]
test-paths: [../tests, tests]

flags:
  send_anonymous_usage_stats: false
  log_level_file: info
  hints_enabled: false
  indirect_selection: buildable

on-run-start: "{{ start_refresh() }}"
on-run-end: "{{ finish_refresh(results) }}"

# dbt cannot include one project file in another. So the annual project's folders are repeated here, and a test compares them.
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
    studies: {+group: side_branches, +tags: [studies]}
    thesis: {+group: side_branches, +tags: [studies]}
    trials: {+group: side_branches, +tags: [trials]}
    spatial: {+group: side_branches, +tags: [spatial]}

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
    studies:
      +group: side_branches
      +tags: [studies]
      staging: {+materialized: view}
      results: {+schema: studies, +access: public, +contract: {enforced: true}, +post-hook: "{{ add_is_demo() }}"}
    trials:
      +group: side_branches
      +tags: [trials]
      staging: {+materialized: view}
      results: {+schema: trials, +access: public, +contract: {enforced: true}, +post-hook: "{{ add_is_demo() }}"}
    spatial:
      +group: side_branches
      +tags: [spatial]
      results: {+schema: spatial, +access: public, +contract: {enforced: true}, +post-hook: "{{ add_is_demo() }}"}

data_tests:
  hake_omp:
    data:
      studies: {+group: side_branches, +tags: [studies]}
      trials: {+group: side_branches, +tags: [trials]}
      spatial: {+group: side_branches, +tags: [spatial]}
