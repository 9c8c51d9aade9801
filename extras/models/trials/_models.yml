models:
  - name: stg_annual_catches
    description: The user's catches since the fishery started.

  - name: stg_tuning_targets
    description: The parameters to tune, and their targets.

  - name: stg_candidates
    description: The procedures to try.

  - name: stg_stock_biology
    description: The seed stock_biology, or the user's own.

  - name: stg_operating_models
    description: The seed operating_models, or the user's own.

  - name: stg_robustness_trials
    description: The seed robustness_trials, or the user's own.

  - name: trial_settings
    description: The constants and settings of the trials, in one row.
    config: {meta: {shared: whole}}

  - name: trial_catches
    description: Each history of the catches, in tonnes, with no gap left unmarked.

  - name: trial_indices
    description: The abundance series that are fitted and simulated.

  - name: stock_at_age
    description: Mortality, weight and selectivity by age, for each operating model and species.

  - name: trial_faults
    description: Gaps, wrong units and missing rows in the inputs of the trials.

  - name: trials_in_force
    description: The robustness trials, each with the set of operating models that it runs on.
    config: {meta: {shared: whole}}

  - name: trial_indicators
    description: The indicators of Table E1 in each run, under the procedure in force.

  - name: joint_scales
    description: The mean and SD by which the joint indicator scores each CPUE and survey value.

  - name: joint_runs
    description: The joint indicator in each run and year.

  - name: joint_thresholds
    description: The joint indicator's threshold in each year.

  - name: catch_notes
    description: Notes on the catches, such as years in which the two tables of catches disagree.

  - name: fit_notes
    description: Notes on the fits and their indices.

  - name: design_notes
    description: Notes on the sets of models, the trials and the joint indicator.
