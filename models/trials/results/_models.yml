models:
  - name: assessment_fits
    description: >
      Each operating model's fit to each species. One that failed has no figures. It compares rules, and is not
      the official assessment.
    columns:
      - name: operating_model
        data_type: varchar
        description: The operating model. One is base; a further history of the catches adds its name.
      - name: species
        data_type: varchar
        description: '{{ doc("species") }}'
      - name: year
        data_type: integer
        description: The year of the first TAC. The state of the stock is that at its start.
      - name: k_t
        data_type: double
        description: K, the unfished spawning biomass, in tonnes.
      - name: k_log_se
        data_type: double
        description: The standard error of ln K.
      - name: msy_t
        data_type: double
        description: The maximum sustainable yield, in tonnes.
      - name: b_msy_t
        data_type: double
        description: The spawning biomass that gives it, in tonnes.
      - name: msy_harvest_rate
        data_type: double
        description: The harvest rate that gives it, as a fraction.
      - name: spawning_biomass_t
        data_type: double
        description: The spawning biomass, in tonnes.
      - name: depletion
        data_type: double
        description: That over K. It owes more to the prior of operating_models than to the data.
      - name: b_over_bmsy
        data_type: double
        description: That over b_msy_t.
      - name: b_over_limit
        data_type: double
        description: That over its level in 2007.
      - name: negative_log_likelihood
        data_type: double
        description: That of the fit, with its priors.
      - name: converged
        data_type: boolean
        description: True if the fit passed every test of convergence.
      - name: failure
        data_type: varchar
        description: The first test that it failed.
      - name: starts
        data_type: integer
        description: The number of starting points.
      - name: starts_agreeing
        data_type: integer
        description: The number that ended at the best fit.
      - name: at_bound
        data_type: varchar[]
        description: The parameters that are at a bound.
      - name: standing
        data_type: varchar
        description: The standing of these figures.
      - name: is_demo
        data_type: boolean
        description: '{{ doc("is_demo") }}'
    data_tests:
      - unique_key:
          name: assessment_fits_has_one_row_per_key
          arguments: {columns: [operating_model, species]}
      - holds:
          name: a_fit_has_figures_only_if_it_converged
          description: A fit that converged has finite figures, and one that failed has none.
          arguments:
            condition: >-
              if(converged, isfinite(k_t + msy_t + depletion) and b_msy_t < k_t, k_t is null)

  - name: assessment_series
    description: Each fit's stock, year by year. It compares rules, and is not the official assessment.
    columns:
      - name: operating_model
        data_type: varchar
        description: The operating model. One is base; a further history of the catches adds its name.
      - name: species
        data_type: varchar
        description: '{{ doc("species") }}'
      - name: year
        data_type: integer
        description: '{{ doc("year") }}'
      - name: spawning_biomass_t
        data_type: double
        description: The spawning biomass at the start of the year, in tonnes.
      - name: exploitable_biomass_t
        data_type: double
        description: The biomass open to the fishery just before the catch, in tonnes.
      - name: recruits
        data_type: double
        description: The number of fish of age 0.
      - name: catch_t
        data_type: double
        description: The fitted catch, in tonnes. Null in the last year.
      - name: harvest_rate
        data_type: double
        description: That as a fraction of the exploitable biomass.
      - name: b_over_bmsy
        data_type: double
        description: The spawning biomass over that at MSY.
      - name: harvest_over_msy
        data_type: double
        description: The harvest rate over that at MSY.
      - name: b_over_limit
        data_type: double
        description: The spawning biomass over its level in 2007.
      - name: is_demo
        data_type: boolean
        description: '{{ doc("is_demo") }}'
    data_tests:
      - unique_key:
          name: assessment_series_has_one_row_per_key
          arguments: {columns: [operating_model, species, year]}

  - name: assessment_indices
    description: >
      How each series sees the stock, in the fit and in the trials. It compares rules, and is not the official
      assessment.
    columns:
      - name: operating_model
        data_type: varchar
        description: The operating model. One is base; a further history of the catches adds its name.
      - name: species
        data_type: varchar
        description: '{{ doc("species") }}'
      - name: series
        data_type: varchar
        description: '{{ doc("series") }}'
      - name: is_fitted
        data_type: boolean
        description: False for a series that is only simulated.
      - name: years
        data_type: integer
        description: The number of its years.
      - name: q
        data_type: double
        description: >
          Its catchability: the index for a tonne of biomass.
      - name: sd
        data_type: double
        description: The SD of its log errors, beyond any sampling error.
      - name: rho
        data_type: double
        description: Their autocorrelation from year to year.
      - name: is_rho_assumed
        data_type: boolean
        description: True if the series was too short to give one.
      - name: is_demo
        data_type: boolean
        description: '{{ doc("is_demo") }}'
    data_tests:
      - unique_key:
          name: assessment_indices_has_one_row_per_key
          arguments: {columns: [operating_model, species, series]}

  - name: assessment_residuals
    description: Each index value beside the model's. It compares rules, and is not the official assessment.
    columns:
      - name: operating_model
        data_type: varchar
        description: The operating model. One is base; a further history of the catches adds its name.
      - name: species
        data_type: varchar
        description: '{{ doc("species") }}'
      - name: series
        data_type: varchar
        description: '{{ doc("series") }}'
      - name: is_fitted
        data_type: boolean
        description: False for a series that is only simulated.
      - name: year
        data_type: integer
        description: '{{ doc("year") }}'
      - name: observed
        data_type: double
        description: The index, in kg per minute or calibrated tonnes.
      - name: fitted
        data_type: double
        description: The model's, in the same unit.
      - name: residual
        data_type: double
        description: ln(observed ÷ fitted).
      - name: standardised
        data_type: double
        description: That over its SD.
      - name: is_demo
        data_type: boolean
        description: '{{ doc("is_demo") }}'
    data_tests:
      - unique_key:
          name: assessment_residuals_has_one_row_per_key
          arguments: {columns: [operating_model, species, series, year]}

  - name: trial_candidates
    description: >
      The procedures that were tried, and those that tuning made. It compares rules, and is not the official
      assessment.
    columns:
      - name: candidate
        data_type: varchar
        description: The procedure's name.
      - name: based_on
        data_type: varchar
        description: The built-in procedure that it is, or is based on.
      - name: is_in_force
        data_type: boolean
        description: True for the procedure in force.
      - name: source_file
        data_type: varchar
        description: Its file, if it has one.
      - name: changes_indices
        data_type: boolean
        description: >
          True if it would treat the logbooks otherwise than the procedure in force. No trial simulates that.
      - name: failure
        data_type: varchar
        description: Why it could not be tried.
      - name: tuned_from
        data_type: varchar
        description: The candidate that it was tuned from.
      - name: tuned_parameter
        data_type: varchar
        description: The parameter that was tuned.
      - name: tuned_value
        data_type: double
        description: Its value, in its own unit.
      - name: statistic
        data_type: varchar
        description: The statistic that it was tuned to.
      - name: species
        data_type: varchar
        description: The species of that statistic.
      - name: target
        data_type: double
        description: The target.
      - name: achieved
        data_type: double
        description: The statistic at the tuned value.
      - name: tuned_file
        data_type: varchar
        description: The tuned procedure file.
      - name: is_demo
        data_type: boolean
        description: '{{ doc("is_demo") }}'
    data_tests:
      - unique_key:
          name: trial_candidates_has_one_row_per_key
          arguments: {columns: [candidate]}

  - name: trial_statistics
    description: >
      Each candidate's performance in each trial, over the runs. It compares rules, and is not the official
      assessment.
    columns:
      - name: candidate
        data_type: varchar
        description: The procedure's name.
      - name: trial
        data_type: varchar
        description: reference_set, or a robustness trial.
      - name: statistic
        data_type: varchar
        description: >
          Over the first ten years, mean_catch_t and annual_variation_pct of the TAC. In the tenth, cpue_recovery
          (the true catch rate over that of the three years before the first TAC). In the last, b_over_bmsy and
          depletion. Over all, lowest_b_over_limit (the 2007 spawning biomass), chance_below_limit, lowest_tac_t,
          mean_shortfall_t (TAC not caught) and years_without_tac.
      - name: species
        data_type: varchar
        description: paradoxus, capensis or both.
      - name: median
        data_type: double
        description: The median over the runs; for a chance, the fraction of them.
      - name: lower
        data_type: double
        description: The 2.5% quantile; for a chance, the lower end of its 95% Monte Carlo interval.
      - name: upper
        data_type: double
        description: The 97.5% quantile, or the upper end.
      - name: runs
        data_type: bigint
        description: The number of runs.
      - name: standing
        data_type: varchar
        description: The standing of these figures.
      - name: is_demo
        data_type: boolean
        description: '{{ doc("is_demo") }}'
    data_tests:
      - unique_key:
          name: trial_statistics_has_one_row_per_key
          arguments: {columns: [candidate, trial, statistic, species]}
      - holds:
          name: trial_statistics_are_finite_and_ordered
          description: Every statistic must be finite, and lie within its range.
          arguments:
            condition: >-
              isfinite(lower + upper) and median between lower - 1e-9 and upper + 1e-9

  - name: trial_paths
    description: >
      Each quantity's spread over the runs, year by year. It compares rules, and is not the official assessment.
    columns:
      - name: candidate
        data_type: varchar
        description: The procedure's name.
      - name: trial
        data_type: varchar
        description: reference_set, or a robustness trial.
      - name: quantity
        data_type: varchar
        description: >
          tac_t, catch_t, spawning_biomass_t, b_over_bmsy, b_over_limit, harvest_over_msy or an index.
      - name: species
        data_type: varchar
        description: paradoxus, capensis or both.
      - name: year
        data_type: integer
        description: '{{ doc("year") }}'
      - name: median
        data_type: double
        description: The median, in the quantity's unit.
      - name: lower
        data_type: double
        description: The 2.5% quantile.
      - name: upper
        data_type: double
        description: The 97.5% quantile.
      - name: lower_quartile
        data_type: double
        description: The 25% quantile.
      - name: upper_quartile
        data_type: double
        description: The 75% quantile.
      - name: standing
        data_type: varchar
        description: The standing of these figures.
      - name: is_demo
        data_type: boolean
        description: '{{ doc("is_demo") }}'
    data_tests:
      - unique_key:
          name: trial_paths_has_one_row_per_key
          arguments: {columns: [candidate, trial, quantity, species, year]}

  - name: trial_examples
    description: >
      A few single runs, whole. Runs of one number meet the same random numbers under every candidate. It compares
      rules, and is not the official assessment.
    columns:
      - name: candidate
        data_type: varchar
        description: The procedure's name.
      - name: trial
        data_type: varchar
        description: reference_set, or a robustness trial.
      - name: run
        data_type: integer
        description: The run's number.
      - name: operating_model
        data_type: varchar
        description: The operating model. One is base; a further history of the catches adds its name.
      - name: species
        data_type: varchar
        description: '{{ doc("species") }}'
      - name: year
        data_type: integer
        description: '{{ doc("year") }}'
      - name: tac_t
        data_type: double
        description: The TAC for both species, in tonnes.
      - name: catch_t
        data_type: double
        description: This species' catch, in tonnes.
      - name: spawning_biomass_t
        data_type: double
        description: Its spawning biomass, in tonnes.
      - name: west_cpue
        data_type: double
        description: The simulated index, in kg per minute.
      - name: south_cpue
        data_type: double
        description: The simulated index, in kg per minute.
      - name: combined_cpue
        data_type: double
        description: The simulated index, in kg per minute.
      - name: west_survey
        data_type: double
        description: The simulated survey, in calibrated tonnes.
      - name: south_survey
        data_type: double
        description: The simulated survey, in calibrated tonnes.
      - name: is_demo
        data_type: boolean
        description: '{{ doc("is_demo") }}'
    data_tests:
      - unique_key:
          name: trial_examples_has_one_row_per_key
          arguments: {columns: [candidate, trial, run, species, year]}

  - name: projected_bounds
    description: >
      Bounds for the exceptional-circumstances checks, in the form of the input indicator_bounds. It compares
      rules, and is not the official assessment.
    columns:
      - name: check_name
        data_type: varchar
        description: The check.
      - name: species
        data_type: varchar
        description: '{{ doc("species") }}'
      - name: year
        data_type: integer
        description: '{{ doc("year") }}'
      - name: lower_bound
        data_type: double
        description: The lower bound, as a ratio, in tonnes or in percent.
      - name: upper_bound
        data_type: double
        description: The upper bound, in the same unit.
      - name: reference_year
        data_type: integer
        description: The year that a CPUE or a recruitment is a ratio to.
      - name: coverage
        data_type: double
        description: The fraction of the runs that lie between the bounds.
      - name: is_demo
        data_type: boolean
        description: '{{ doc("is_demo") }}'
    data_tests:
      - unique_key:
          name: projected_bounds_has_one_row_per_key
          arguments: {columns: [check_name, species, year]}

  - name: trial_notes
    description: What was left out, assumed or doubtful. It compares rules, and is not the official assessment.
    columns:
      - name: kind
        data_type: varchar
        description: The kind of note.
      - name: message
        data_type: varchar
        description: The note.
      - name: is_demo
        data_type: boolean
        description: '{{ doc("is_demo") }}'
      - name: candidate
        data_type: varchar
        description: The candidate that the note is about, if there is one.
      - name: trial
        data_type: varchar
        description: The trial that the note is about, if there is one.
      - name: operating_model
        data_type: varchar
        description: The operating model that the note is about, if there is one.
      - name: species
        data_type: varchar
        description: The species that the note is about, if there is one.
      - name: series
        data_type: varchar
        description: The series that the note is about, if there is one.
      - name: year
        data_type: integer
        description: The year that the note is about, if there is one.
    data_tests:
      - unique_key:
          name: trial_notes_has_one_row_per_key
          arguments: {columns: [kind, candidate, trial, operating_model, species, series, year]}
