# These are plain SQL on the published hake.duckdb. Paste one into any DuckDB client, or run `hake-omp query NAME`.
analyses:
  - name: why_was_this_drag_excluded
    description: One drag's file, line and exclusion reasons. Set the variable drag_id.
  - name: catch_and_effort_by_stratum
    description: Catch and effort of the used days, by year, depth band and area.
  - name: vessel_history
    description: One vessel's days, catch, effort and estimated power, by year. Set the variable vessel_code.
  - name: published_against_computed_thresholds
    description: The published 99% thresholds beside those that these logbooks give.
  - name: tac_step_by_step
    description: Each step from the slopes to the TAC, with its working.
  - name: trend_by_area
    description: The standardised and nominal trend of each area over the last six years of logbooks, in percent a year.
  - name: trend_by_company
    description: The trend of each company over the last six years of logbooks, in percent a year.
