models:
  - name: assessment_fits
    description: >
      Each operating model's fit to each species. One that failed has no figures. It compares rules, and is not
      the official assessment.
    config:
      meta:
        shared: whole
        holds:
          a_fit_has_figures_only_if_it_converged:
            description: A fit that converged has finite figures, and one that failed has none.
            condition: if(converged, isfinite(k_t + msy_t + depletion) and b_msy_t < k_t, k_t is null)
    constraints: [{type: primary_key, columns: [operating_model, species]}]
    columns:
      - name: operating_model
        data_type: varchar
        description: The operating model. If it is fitted to a further catch history, its name ends with that history's.
      - name: species
        data_type: varchar
        description: '{{ doc("species") }}'
      - name: year
        data_type: integer
        description: The year of the first TAC. The figures describe the stock at the start of this year.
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
        description: The spawning biomass that gives MSY, in tonnes.
      - name: msy_harvest_rate
        data_type: double
        description: The harvest rate that gives MSY, as a fraction.
      - name: spawning_biomass_t
        data_type: double
        description: The spawning biomass, in tonnes.
      - name: depletion
        data_type: double
        description: The spawning biomass divided by K. It depends more on the prior in operating_models than on the data.
      - name: b_over_bmsy
        data_type: double
        description: The spawning biomass divided by b_msy_t.
      - name: b_over_limit
        data_type: double
        description: The spawning biomass divided by its level in 2007.
      - name: negative_log_likelihood
        data_type: double
        description: The negative log-likelihood of the fit, with its priors.
      - name: converged
        data_type: boolean
        description: True if the fit passed every test of convergence.
      - name: failure
        data_type: varchar
        description: The first test of convergence that the fit failed.
      - name: starts
        data_type: integer
        description: The number of starting points.
      - name: starts_agreeing
        data_type: integer
        description: The number of starting points that ended at the best fit.
      - name: at_bound
        data_type: varchar[]
        description: The parameters that are at a bound.
      - name: standing
        data_type: varchar
        description: A reminder that these figures are not the official assessment.

  - name: assessment_series
    description: Each fit's stock, year by year. It compares rules, and is not the official assessment.
    config: {meta: {shared: whole}}
    constraints: [{type: primary_key, columns: [operating_model, species, year]}]
    columns:
      - name: operating_model
        data_type: varchar
        description: The operating model. If it is fitted to a further catch history, its name ends with that history's.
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
        description: The catch as a fraction of the exploitable biomass.
      - name: b_over_bmsy
        data_type: double
        description: The spawning biomass divided by that at MSY.
      - name: harvest_over_msy
        data_type: double
        description: The harvest rate divided by that at MSY.
      - name: b_over_limit
        data_type: double
        description: The spawning biomass divided by its level in 2007.

  - name: assessment_indices
    description: >
      How each series sees the stock, in the fit and in the trials. It compares rules, and is not the official
      assessment.
    config: {meta: {shared: whole}}
    constraints: [{type: primary_key, columns: [operating_model, species, series]}]
    columns:
      - name: operating_model
        data_type: varchar
        description: The operating model. If it is fitted to a further catch history, its name ends with that history's.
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
        description: The SD of its log errors, in addition to any sampling error.
      - name: rho
        data_type: double
        description: The autocorrelation of those errors from year to year.
      - name: is_rho_assumed
        data_type: boolean
        description: True if the series was too short to estimate the autocorrelation.

  - name: assessment_residuals
    description: Each index value beside the model's. It compares rules, and is not the official assessment.
    config: {meta: {shared: whole}}
    constraints: [{type: primary_key, columns: [operating_model, species, series, year]}]
    columns:
      - name: operating_model
        data_type: varchar
        description: The operating model. If it is fitted to a further catch history, its name ends with that history's.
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
        description: The model's value, in the same unit.
      - name: residual
        data_type: double
        description: ln(observed ÷ fitted).
      - name: standardised
        data_type: double
        description: The residual divided by its SD.

  - name: trial_candidates
    description: >
      The procedures that were tried, and those that tuning made. It compares rules, and is not the official
      assessment.
    config: {meta: {shared: whole, key: [candidate]}}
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
          True if it treats the logbooks differently from the procedure in force. The trials do not simulate that.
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
      - name: is_schedule_scaled
        data_type: boolean
        description: >
          True if the tuned parameter has a schedule. The schedule keeps its shape, and tuned_value is its largest value.
      - name: rule_in_words
        data_type: varchar[]
        description: Sentences that describe the rule. The first one says what kind of rule it is.

  - name: trial_statistics
    description: >
      Each candidate's performance in each trial, pooled over the runs of its operating models.
      It compares rules, and is not the official assessment.
    config:
      meta:
        shared: whole
        key: [candidate, trial, statistic, species]
        holds:
          trial_statistics_are_finite_and_ordered:
            description: Every statistic must be finite, and lie within its range.
            condition: isfinite(lower + upper) and median between lower - 1e-9 and upper + 1e-9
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
          A column of trial_run_statistics, or chance_below_limit. That is the fraction of the runs in which the
          spawning biomass ever falls below its level of 2007.
      - name: species
        data_type: varchar
        description: paradoxus, capensis or both.
      - name: median
        data_type: double
        description: The median over the runs. For a chance, it is the fraction of the runs.
      - name: lower
        data_type: double
        description: The 2.5% quantile. For a chance, it is the lower end of its 95% Monte Carlo interval.
      - name: upper
        data_type: double
        description: The 97.5% quantile. For a chance, it is the upper end of that interval.
      - name: runs
        data_type: bigint
        description: The number of runs.
      - name: standing
        data_type: varchar
        description: A reminder that these figures are not the official assessment.
      - name: lowest_model_median
        data_type: double
        description: The lowest value of `median` for any one operating model of the trial.
      - name: highest_model_median
        data_type: double
        description: The highest value of `median` for any one operating model of the trial.

  - name: trial_statistics_by_model
    description: >
      Each candidate's performance in each trial, over the runs of one operating model.
      It compares rules, and is not the official assessment.
    config:
      meta:
        shared: whole
        key: [candidate, trial, operating_model, statistic, species]
        holds:
          trial_statistics_by_model_are_finite_and_ordered:
            description: Every statistic must be finite, and lie within its range.
            condition: isfinite(lower + upper) and median between lower - 1e-9 and upper + 1e-9
    columns:
      - name: candidate
        data_type: varchar
        description: The procedure's name.
      - name: trial
        data_type: varchar
        description: reference_set, or a robustness trial.
      - name: operating_model
        data_type: varchar
        description: The operating model.
      - name: statistic
        data_type: varchar
        description: >
          A column of trial_run_statistics, or chance_below_limit. That is the fraction of the runs in which the
          spawning biomass ever falls below its level of 2007.
      - name: species
        data_type: varchar
        description: paradoxus, capensis or both.
      - name: median
        data_type: double
        description: The median over the runs. For a chance, it is the fraction of the runs.
      - name: lower
        data_type: double
        description: The 2.5% quantile. For a chance, it is the lower end of its 95% Monte Carlo interval.
      - name: upper
        data_type: double
        description: The 97.5% quantile. For a chance, it is the upper end of that interval.
      - name: runs
        data_type: bigint
        description: The number of runs.
      - name: standing
        data_type: varchar
        description: A reminder that these figures are not the official assessment.

  - name: trial_run_statistics
    description: >
      Each run's performance. The medians and ranges of the other tables can be recomputed from it. Runs with the same
      number meet the same random numbers under every candidate. It compares rules, and is not the official
      assessment.
    config: {meta: {key: [candidate, trial, run, species]}}
    columns:
      - name: candidate
        data_type: varchar
        description: The procedure's name.
      - name: trial
        data_type: varchar
        description: reference_set, or a robustness trial.
      - name: species
        data_type: varchar
        description: paradoxus, capensis or both.
      - name: run
        data_type: integer
        description: The run's number.
      - name: operating_model
        data_type: varchar
        description: The operating model.
      - name: mean_catch_t
        data_type: double
        description: The mean yearly catch over the first ten years, in tonnes.
      - name: lowest_b_over_limit
        data_type: double
        description: The lowest spawning biomass, divided by that of 2007.
      - name: b_over_bmsy
        data_type: double
        description: The spawning biomass in the last year, divided by that at MSY.
      - name: depletion
        data_type: double
        description: The spawning biomass in the last year, divided by K.
      - name: cpue_recovery
        data_type: double
        description: The true catch rate in the tenth year, divided by that of the three years before the first TAC.
      - name: annual_variation_pct
        data_type: double
        description: The mean size of the TAC's yearly change over the first ten years, in percent.
      - name: lowest_tac_t
        data_type: double
        description: The lowest TAC, in tonnes.
      - name: mean_shortfall_t
        data_type: double
        description: The mean part of the TAC that could not be caught, in tonnes a year.
      - name: years_without_tac
        data_type: double
        description: The number of years in which the rule gave no TAC.

  - name: trial_models
    description: >
      The operating models that each trial runs on, and their shares of its runs. It compares rules, and is not the
      official assessment.
    config: {meta: {shared: whole, key: [trial, operating_model]}}
    columns:
      - name: trial
        data_type: varchar
        description: reference_set, or a robustness trial.
      - name: model_set
        data_type: varchar
        description: The set that the trial names, or the one model.
      - name: operating_model
        data_type: varchar
        description: The operating model.
      - name: split
        data_type: varchar
        description: The history of the catches that the model is fitted to.
      - name: position
        data_type: bigint
        description: The order of the models.
      - name: weight
        data_type: double
        description: The model's weight, from operating_models.
      - name: converged
        data_type: boolean
        description: True if its fits to both species converged.
      - name: share
        data_type: double
        description: Its fraction of the trial's runs. It is 0 if a fit failed.
      - name: same_biology_as
        data_type: varchar
        description: The model of the reference set with the same mortality, steepness and catch history, if there is one.

  - name: limit_status
    description: >
      Whether paradoxus is now below its limit reference point, the spawning biomass of 2007 (Rademeyer et al. 2010,
      Appendix D), in each set of operating models. It compares rules, and is not the official assessment.
    config: {meta: {shared: whole}}
    constraints: [{type: primary_key, columns: [model_set]}]
    columns:
      - name: model_set
        data_type: varchar
        description: The set of operating models.
      - name: is_reference_set
        data_type: boolean
        description: True for the reference set.
      - name: species
        data_type: varchar
        description: '{{ doc("species") }}'
      - name: year
        data_type: integer
        description: The year of the first TAC. The biomass is that at its start.
      - name: limit_year
        data_type: integer
        description: The year whose spawning biomass is the limit.
      - name: status
        data_type: varchar
        description: >
          "breached" if the chance is at least a half. "breached in some models" if that is so only in some models.
          Otherwise "not breached".
      - name: chance_below_limit
        data_type: double
        description: The fraction of the runs that start below the limit.
      - name: lowest_model_chance
        data_type: double
        description: The lowest such fraction for any one operating model.
      - name: highest_model_chance
        data_type: double
        description: The highest such fraction for any one operating model.
      - name: median
        data_type: double
        description: The median of the spawning biomass divided by the limit.
      - name: lower
        data_type: double
        description: The 2.5% quantile of that ratio.
      - name: upper
        data_type: double
        description: The 97.5% quantile of that ratio.

  - name: alarm_power
    description: >
      How often the alarms fire in each trial and year, under the procedure in force. In the reference set this is the
      rate of false alarms. In a robustness trial it is the power to detect that change. It compares rules, and is not
      the official assessment.
    config: {meta: {shared: whole, key: [trial, year]}}
    columns:
      - name: trial
        data_type: varchar
        description: reference_set, or a robustness trial.
      - name: year
        data_type: integer
        description: '{{ doc("year") }}'
      - name: joint_rate
        data_type: double
        description: The fraction of the runs in which the joint indicator fires. Null in a year with no new data.
      - name: any_single_rate
        data_type: double
        description: The fraction in which at least one check on CPUE, a survey or a discrepancy is outside projected_bounds.
      - name: runs
        data_type: bigint
        description: The number of runs. None of them set the joint indicator's threshold.

  - name: trial_paths
    description: >
      Each quantity's spread over the runs, year by year. It compares rules, and is not the official assessment.
    config: {meta: {shared: whole, key: [candidate, trial, quantity, species, year]}}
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
        description: A reminder that these figures are not the official assessment.

  - name: trial_examples
    description: >
      A few single runs, whole. Runs of one number meet the same random numbers under every candidate. It compares
      rules, and is not the official assessment.
    config: {meta: {shared: whole, key: [candidate, trial, run, species, year]}}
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
        description: The operating model. If it is fitted to a further catch history, its name ends with that history's.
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
        description: The simulated index, west plus south, in kg per minute.
      - name: west_survey
        data_type: double
        description: The simulated survey, in calibrated tonnes.
      - name: south_survey
        data_type: double
        description: The simulated survey, in calibrated tonnes.
      - name: b_over_limit
        data_type: double
        description: The spawning biomass divided by its level in 2007.

  - name: projected_bounds
    description: >
      Bounds for the exceptional-circumstances checks, in the form of the input indicator_bounds. It compares
      rules, and is not the official assessment.
    config:
      meta:
        shared: whole
        add_is_demo: false
        key: [check_name, species, year]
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
      - name: procedure
        data_type: varchar
        description: The procedure that the bounds were projected under.
      - name: run_id
        data_type: varchar
        description: The run of the trials that gave them.
      - name: log_mean
        data_type: double
        description: For the joint indicator, the mean of the logarithm of a CPUE ratio or a survey.
      - name: log_sd
        data_type: double
        description: For the joint indicator, the SD of that logarithm.
      - name: joint_threshold
        data_type: double
        description: >
          The joint indicator's threshold in the year when this value is first known. For CPUE that is the next year.

  - name: trial_notes
    description: What was left out, assumed or doubtful. It compares rules, and is not the official assessment.
    config: {meta: {shared: whole, key: [kind, candidate, trial, operating_model, species, series, year]}}
    columns:
      - name: kind
        data_type: varchar
        description: The kind of note.
      - name: message
        data_type: varchar
        description: The note.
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
      - name: is_serious
        data_type: boolean
        description: True if the note must be read before any result. The report opens with these.
