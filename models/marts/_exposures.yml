exposures:
  - name: annual_report
    label: Annual report
    type: dashboard
    maturity: high
    description: >-
      report.html in the output folder: one self-contained page, written after every test has passed. It is for
      circulation, so it shows no vessel or company code and nothing that is based on fewer than three vessels.
    owner:
      name: hake-omp maintainers
    depends_on:
      - ref('admitted_companies')
      - ref('alarms_by_year')
      - ref('changes_since_last_run')
      - ref('cpue_index')
      - ref('data_quality')
      - ref('drag_audit')
      - ref('exceptional_circumstances')
      - ref('exclusion_effects')
      - ref('exclusion_reasons')
      - ref('review_rules')
      - ref('scenario_splits')
      - ref('fit_checks')
      - ref('glm_influence')
      - ref('glm_statistics')
      - ref('glm_step_index')
      - ref('glm_steps')
      - ref('index_news')
      - ref('input_files')
      - ref('left_out')
      - ref('next_year_tac')
      - ref('nominal_cpue')
      - ref('procedure_changes')
      - ref('published_comparison')
      - ref('published_replay')
      - ref('reading_effects')
      - ref('retrospective_rho')
      - ref('review_checklist')
      - ref('run_info')
      - ref('sample_sizes')
      - ref('all_scenarios')
      - ref('sensitivity_index')
      - ref('sensitivity_tac')
      - ref('slope_intervals')
      - ref('split_check')
      - ref('split_status')
      - ref('survey_haul_audit')
      - ref('survey_haul_influence')
      - ref('survey_index')
      - ref('survey_stratum_index')
      - ref('tac_break_even')
      - ref('tac_by_species')
      - ref('tac_change')
      - ref('tac_by_series')
      - ref('tac_hindcast')
      - ref('tac_history')
      - ref('tac_influence')
      - ref('tac_interval')
      - ref('tac_left_out')
      - ref('tac_recommendation')
      - ref('tac_series')
      - ref('tac_terms')
      - ref('vessel_days')

  - name: calculation_workbook
    label: Calculation workbook
    type: analysis
    description: calculation.xlsx in the output folder. It repeats the calculation with live formulas.
    owner:
      name: hake-omp maintainers
    depends_on:
      - ref('procedure_in_force')
      - ref('stg_catch_history')
      - ref('tac_observations')
