models:
  - name: study_status
    description: Every analysis that the seeds ask for (Glazer 1999, chapters 7 to 18), and why any was not done.
    config: {meta: {shared: whole, key: [study, analysis]}}
    columns:
      - name: study
        data_type: varchar
        description: Name of the study, from the study_catalogue seed, or bycatch_simulation.
      - name: analysis
        data_type: varchar
        description: A variant of study_fits, steps, delta_choice, fleet_power, or the name of a simulation.
      - name: is_done
        data_type: boolean
        description: True if it ran. Whether an iteration converged is in study_fits.
      - name: reason
        data_type: varchar
        description: Why it did not run.

  - name: study_fits
    description: >-
      The size, fit and trend of each variant of each study (Glazer 1999, eqs. 31 to 52, and chapters 14 and 18).
    config: {meta: {shared: whole}}
    constraints: [{type: primary_key, columns: [study, variant]}]
    columns:
      - name: study
        data_type: varchar
        description: "{{ doc('study') }}"
      - name: variant
        data_type: varchar
        description: "{{ doc('study_variant') }}"
      - name: outcome
        data_type: varchar
        description: "{{ doc('iteration_outcome') }}"
      - name: iterations
        data_type: integer
        description: Number of refits in a bycatch correction or a reweighting.
      - name: observations
        data_type: integer
        description: >-
          Number of rows fitted: the thesis's n.
      - name: parameters
        data_type: integer
        description: "{{ doc('study_parameters') }}"
      - name: delta
        data_type: double
        description: δ, in the unit of the study's CPUE. Null under other error distributions.
      - name: r_squared
        data_type: double
        description: "{{ doc('study_r_squared') }}"
      - name: slope_pct
        data_type: double
        description: "{{ doc('study_slope_pct') }}"
      - name: years_in_slope
        data_type: integer
        description: Number of those years.
      - name: skewness
        data_type: double
        description: "{{ doc('study_skewness') }}"
      - name: excess_kurtosis
        data_type: double
        description: "{{ doc('study_kurtosis') }}"
      - name: dispersion
        data_type: double
        description: The factor that scales the variance of a gamma, Poisson (in kg) or negative binomial fit.
      - name: alpha
        data_type: double
        description: The negative binomial's α, without unit, in a variance of μ + αμ².
      - name: tested_cv_pct
        data_type: double
        description: The CV of the variant's tested term, in percent, if that is a covariate.
      - name: significant_pct
        data_type: double
        description: The share of the tested term's coefficients that differ from 0 at the 5% level, in percent.
      - name: note
        data_type: varchar
        description: What was left out of the fit, or set aside.

  - name: study_index
    description: The standardised index of each variant of each study (Glazer 1999, eqs. 7, 36, 41, 46 and 52).
    config:
      meta:
        shared: whole
        key: [study, variant, year]
        holds:
          study_index_is_finite_or_explained:
            condition: coalesce(isfinite(cpue), empty_reason is not null)
    columns:
      - name: study
        data_type: varchar
        description: "{{ doc('study') }}"
      - name: variant
        data_type: varchar
        description: "{{ doc('study_variant') }}"
      - name: outcome
        data_type: varchar
        description: "{{ doc('iteration_outcome') }}"
      - name: year
        data_type: integer
        description: "{{ doc('study_year') }}"
      - name: cpue
        data_type: double
        description: The index, in the row's unit. Null if it cannot be estimated.
      - name: unit
        data_type: varchar
        description: The unit of the index and of its interval.
      - name: lower
        data_type: double
        description: >-
          Lower end of its 95% interval, in the row's unit. Corrected bycatch and weights are taken as known.
      - name: upper
        data_type: double
        description: Upper end of that interval, in the row's unit.
      - name: relative_cpue
        data_type: double
        description: The index divided by its own mean, as a ratio.
      - name: interpolated_strata
        data_type: integer
        description: Number of strata filled from neighbouring years.
      - name: negative_strata
        data_type: integer
        description: Number of strata whose prediction is below δ. They stay in the sum.
      - name: empty_reason
        data_type: varchar
        description: Why the index is null.

  - name: study_coefficients
    description: >-
      The coefficients of each study's base fit (Glazer 1999, eqs. 31 to 51). Vessel effects are confidential.
    config: {meta: {key: [study, term, level]}}
    columns:
      - name: study
        data_type: varchar
        description: "{{ doc('study') }}"
      - name: term
        data_type: varchar
        description: "{{ doc('term') }}"
      - name: level
        data_type: varchar
        description: The level of the term's factors; null for a covariate or the intercept.
      - name: estimate
        data_type: double
        description: The estimate, on the scale of ln(CPUE + δ).
      - name: se
        data_type: double
        description: Its standard error, on the same scale.
      - name: is_redundant
        data_type: boolean
        description: True for a reference level, or a column that the others explain. Its estimate is 0.

  - name: study_steps
    description: The fit and the trend as each term is added (Glazer 1999, Tables 8 and 10).
    config: {meta: {shared: whole}}
    constraints: [{type: primary_key, columns: [study, step]}]
    columns:
      - name: study
        data_type: varchar
        description: "{{ doc('study') }}"
      - name: step
        data_type: integer
        description: Number of terms so far.
      - name: term
        data_type: varchar
        description: The term added at this step.
      - name: r_squared
        data_type: double
        description: "{{ doc('study_r_squared') }}"
      - name: slope_pct
        data_type: double
        description: "{{ doc('study_slope_pct') }}"
      - name: parameters
        data_type: integer
        description: "{{ doc('study_parameters') }}"

  - name: delta_choice
    description: >-
      The shape of each study's residuals at each δ (Glazer 1999, Table 12 and section 17.4.2). The studies
      themselves use the catalogue's δ.
    config: {meta: {shared: whole}}
    constraints: [{type: primary_key, columns: [study, delta_fraction]}]
    columns:
      - name: study
        data_type: varchar
        description: "{{ doc('study') }}"
      - name: delta_fraction
        data_type: double
        description: "{{ doc('study_delta_fraction') }}"
      - name: delta
        data_type: double
        description: δ, in the unit of the study's CPUE.
      - name: r_squared
        data_type: double
        description: "{{ doc('study_r_squared') }}"
      - name: slope_pct
        data_type: double
        description: "{{ doc('study_slope_pct') }}"
      - name: skewness
        data_type: double
        description: "{{ doc('study_skewness') }}"
      - name: excess_kurtosis
        data_type: double
        description: "{{ doc('study_kurtosis') }}"
      - name: is_least_skewed
        data_type: boolean
        description: True for the δ whose skewness is nearest to zero.

  - name: bycatch_iterations
    description: Every iteration of every bycatch correction (Glazer 1999, eq. 32; Tables 26 to 29 and 32 to 34).
    config: {meta: {shared: whole, key: [study, rho, step, iteration]}}
    columns:
      - name: study
        data_type: varchar
        description: "{{ doc('study') }}"
      - name: rho
        data_type: double
        description: "{{ doc('assumed_rho') }}"
      - name: step
        data_type: double
        description: "{{ doc('correction_step') }}"
      - name: iteration
        data_type: integer
        description: Number of refits so far. Iteration 0 uses the recorded bycatch.
      - name: r_squared
        data_type: double
        description: "{{ doc('study_r_squared') }}"
      - name: slope_pct
        data_type: double
        description: "{{ doc('study_slope_pct') }}"
      - name: bycatch_effect
        data_type: double
        description: γ, as a log change per kg per minute of bycatch.
      - name: bycatch_squared_effect
        data_type: double
        description: γ′, as a log change per squared kg per minute.
      - name: gap
        data_type: double
        description: "{{ doc('correction_gap') }}"
      - name: outcome
        data_type: varchar
        description: "{{ doc('iteration_outcome') }}"

  - name: reweighting_iterations
    description: >-
      Every iteration of the reweighting by a variance of a + b ÷ effort (Glazer 1999, eq. 44; Tables 39 to 41).
    config: {meta: {shared: whole}}
    constraints: [{type: primary_key, columns: [study, iteration]}]
    columns:
      - name: study
        data_type: varchar
        description: "{{ doc('study') }}"
      - name: iteration
        data_type: integer
        description: Number of refits so far. Iteration 0 is unweighted.
      - name: a
        data_type: double
        description: The variance of ln(CPUE + δ) that no amount of effort removes, without unit.
      - name: b
        data_type: double
        description: The variance that falls with effort, times traps (lobsters) or minutes (hake).
      - name: negative_log_likelihood
        data_type: double
        description: The value of eq. 44, without unit.

  - name: fleet_power
    description: The effective average power of the hake fleet (Glazer 1999, eq. 39).
    config: {meta: {shared: whole}}
    constraints: [{type: primary_key, columns: [study, year]}]
    columns:
      - name: study
        data_type: varchar
        description: "{{ doc('study') }}"
      - name: year
        data_type: integer
        description: Year of landing.
      - name: glm_power
        data_type: double
        description: The effort-weighted mean of exp(vessel effect) in the base fit, as a ratio to the first year's.
      - name: old_power
        data_type: double
        description: >-
          The same ratio from the logbooks' power_factor. Null if a day of this or the first year has none.

  - name: simulation_comparison
    description: >-
      The simulation of section 8.4 of Glazer (1999) beside its Tables 13 and 14. It never involves the user's or
      the demonstration's data.
    config:
      meta:
        shared: whole
        add_is_demo: false
        key: [true_trend, true_rho, assumed_rho, statistic]
    columns:
      - name: thesis_table
        data_type: integer
        description: The thesis's table; null for a case that it lacks.
      - name: true_trend
        data_type: double
        description: "{{ doc('true_trend') }}"
      - name: true_rho
        data_type: double
        description: "{{ doc('true_rho') }}"
      - name: assumed_rho
        data_type: double
        description: "{{ doc('assumed_rho') }}"
      - name: statistic
        data_type: varchar
        description: "{{ doc('simulation_statistic') }}"
      - name: draws
        data_type: integer
        description: Number of simulated fisheries.
      - name: converged_draws
        data_type: integer
        description: Number of them that met the tolerance within the thesis's seven iterations.
      - name: simulated_mean
        data_type: double
        description: Mean over the draws, in the statistic's unit.
      - name: simulated_sd
        data_type: double
        description: Standard deviation of a single draw, in the same unit.
      - name: printed_value
        data_type: double
        description: The thesis's value, in the same unit.
      - name: sds_apart
        data_type: double
        description: Distance of the printed value from the mean, in standard deviations of one rounded draw.
      - name: origin
        data_type: varchar
        description: What these figures are.

  - name: refined_simulation
    description: >-
      The simulation of section 8.7 of Glazer (1999), as in its Tables 17 to 24, and damped. Its fisheries are
      always simulated, but their spread of bycatch rates is that of this build's West Coast days.
    config: {meta: {shared: whole, key: [true_trend, delta_fraction, step, true_rho, assumed_rho, draw]}}
    columns:
      - name: true_trend
        data_type: double
        description: "{{ doc('true_trend') }}"
      - name: delta_fraction
        data_type: double
        description: "{{ doc('study_delta_fraction') }}"
      - name: step
        data_type: double
        description: "{{ doc('correction_step') }}"
      - name: true_rho
        data_type: double
        description: "{{ doc('true_rho') }}"
      - name: assumed_rho
        data_type: double
        description: "{{ doc('assumed_rho') }}"
      - name: draw
        data_type: integer
        description: Number of the simulated fishery, from 0.
      - name: outcome
        data_type: varchar
        description: "{{ doc('iteration_outcome') }}"
      - name: iterations
        data_type: integer
        description: Number of refits.
      - name: gap
        data_type: double
        description: "{{ doc('correction_gap') }}"
      - name: r_squared_pct
        data_type: double
        description: Variance explained at the last iteration, in percent.
      - name: trend
        data_type: double
        description: β at the last iteration, as a log change a year.

  - name: hoopnet_index
    description: >-
      The West Coast rock lobster hoopnet index, exp(intercept + year), from the real published table (Glazer 1999,
      eq. 50). It never involves the user's or the demonstration's data.
    config: {meta: {shared: whole, add_is_demo: false}}
    constraints: [{type: primary_key, columns: [year]}]
    columns:
      - name: year
        data_type: integer
        description: "{{ doc('fishing_year') }}"
      - name: cpue
        data_type: double
        description: The index, in kg per net hauled by a deck-boat in Area 3.
      - name: lower
        data_type: double
        description: Lower end of its 95% interval, in the same unit.
      - name: upper
        data_type: double
        description: Upper end of that interval, in the same unit.
      - name: origin
        data_type: varchar
        description: What these figures are.

  - name: hake_study_thresholds
    description: The 99% thresholds that the hake studies applied (Glazer 1999, Tables 25 and 30).
    config: {meta: {shared: whole, key: [coast, year]}}
    columns:
      - name: coast
        data_type: varchar
        description: "{{ doc('coast') }}"
      - name: year
        data_type: integer
        description: Year of landing.
      - name: source
        data_type: varchar
        description: published, or computed from the data.
      - name: max_hake_kg_per_min
        data_type: double
        description: The highest hake CPUE allowed, in kg per minute.
      - name: max_bycatch_kg_per_min
        data_type: double
        description: The highest declared bycatch CPUE allowed, in kg per minute.

  - name: hake_study_audit
    description: Every input drag, and what the thesis's rules made of its day (Glazer 1999, sections 9.1 to 12.1).
    config: {meta: {key: [source_file, source_line]}}
    columns:
      - name: drag_id
        data_type: varchar
        description: "{{ doc('drag_id') }}"
      - name: source_file
        data_type: varchar
        description: "{{ doc('source_file') }}"
      - name: source_line
        data_type: bigint
        description: "{{ doc('source_line') }}"
      - name: vessel_code
        data_type: integer
        description: "{{ doc('vessel_code') }}"
      - name: drag_date
        data_type: date
        description: "{{ doc('drag_date') }}"
      - name: coast
        data_type: varchar
        description: "{{ doc('coast') }}"
      - name: year
        data_type: integer
        description: Year of landing.
      - name: has_sizes
        data_type: boolean
        description: False if the day has hake but no size recorded, which keeps it out of the size models.
      - name: exclusion_reasons
        data_type: varchar[]
        description: Every reason why the drag or its day is excluded.
      - name: is_used
        data_type: boolean
        description: True if it reached the model of all sizes.

  - name: south_lobster_audit
    description: >-
      Every South Coast rock lobster set, its reconciled catch and its exclusions (Glazer 1999, sections 16.3 and
      16.4).
    config: {meta: {key: [source_file, source_line]}}
    columns:
      - name: set_id
        data_type: varchar
        description: Identifier of the set.
      - name: source_file
        data_type: varchar
        description: "{{ doc('source_file') }}"
      - name: source_line
        data_type: bigint
        description: "{{ doc('source_line') }}"
      - name: year
        data_type: integer
        description: "{{ doc('fishing_year') }}"
      - name: estimated_kg
        data_type: double
        description: The skipper's estimate, in kg of tails.
      - name: catch_kg
        data_type: double
        description: The reconciled catch, in kg of tails. Null if it is unknown.
      - name: zone_exclusion_reasons
        data_type: varchar[]
        description: Every reason why the zone models leave it out. Empty if they use it.
      - name: grid_exclusion_reasons
        data_type: varchar[]
        description: Every reason why the grid models leave it out. Empty if they use it.

  - name: west_lobster_audit
    description: Every West Coast rock lobster record, its effort and its exclusions (Glazer 1999, section 17.4.2).
    config: {meta: {key: [source_file, source_line]}}
    columns:
      - name: record_id
        data_type: varchar
        description: Identifier of the record within its method.
      - name: source_file
        data_type: varchar
        description: "{{ doc('source_file') }}"
      - name: source_line
        data_type: bigint
        description: "{{ doc('source_line') }}"
      - name: year
        data_type: integer
        description: "{{ doc('fishing_year') }}"
      - name: month
        data_type: integer
        description: The model's month, with June to September pooled into 5.
      - name: pull
        data_type: varchar
        description: single, or double if more traps were pulled than set.
      - name: effort
        data_type: integer
        description: Number of traps pulled, or of bakkie days.
      - name: catch_kg
        data_type: double
        description: The catch, in kg.
      - name: exclusion_reasons
        data_type: varchar[]
        description: Every reason why it is excluded.
      - name: is_used
        data_type: boolean
        description: True if it reached the model.

  - name: study_nominal
    description: >
      Each study's nominal CPUE: the catch divided by the effort of the rows that are fitted.
    config: {meta: {shared: whole}}
    constraints: [{type: primary_key, columns: [study, year]}]
    columns:
      - name: study
        data_type: varchar
        description: '{{ doc("study") }}'
      - name: year
        data_type: integer
        description: '{{ doc("study_year") }}'
      - name: cpue
        data_type: double
        description: The CPUE, in the study's unit. The West Coast lobster's mixes the units of its methods.
      - name: relative_cpue
        data_type: double
        description: That over its mean.
      - name: observations
        data_type: integer
        description: The number of rows.

  - name: study_step_index
    description: Each base fit's index as its terms are added.
    config: {meta: {shared: whole}}
    constraints: [{type: primary_key, columns: [study, step, year]}]
    columns:
      - name: study
        data_type: varchar
        description: '{{ doc("study") }}'
      - name: year
        data_type: integer
        description: '{{ doc("study_year") }}'
      - name: step
        data_type: integer
        description: The number of terms so far.
      - name: term
        data_type: varchar
        description: The last of them.
      - name: relative
        data_type: double
        description: The index divided by its mean.

  - name: study_influence
    description: Each term's influence on each base fit's index.
    config: {meta: {shared: whole}}
    constraints: [{type: primary_key, columns: [study, term, year]}]
    columns:
      - name: study
        data_type: varchar
        description: '{{ doc("study") }}'
      - name: year
        data_type: integer
        description: '{{ doc("study_year") }}'
      - name: term
        data_type: varchar
        description: The term.
      - name: influence
        data_type: double
        description: Above 1, the term raised that year's nominal CPUE.
      - name: measured_in
        data_type: varchar
        description: full model, main effects or step.

  - name: study_residuals
    description: The normal quantile plot of each variant's residuals.
    config: {meta: {shared: whole, key: [study, variant, probability]}}
    columns:
      - name: study
        data_type: varchar
        description: '{{ doc("study") }}'
      - name: variant
        data_type: varchar
        description: '{{ doc("study_variant") }}'
      - name: probability
        data_type: double
        description: The quantile, as a fraction.
      - name: expected
        data_type: double
        description: That of a standard normal.
      - name: observed
        data_type: double
        description: That of the residuals, in their SDs.

  - name: company_power
    description: The effective average power of each company's vessels (Glazer 1999, section 16.4.2).
    config: {meta: {key: [study, company_code, year]}}
    columns:
      - name: study
        data_type: varchar
        description: '{{ doc("study") }}'
      - name: year
        data_type: integer
        description: '{{ doc("study_year") }}'
      - name: company_code
        data_type: integer
        description: The company.
      - name: glm_power
        data_type: double
        description: The effort-weighted mean of exp(vessel effect), over that of the company's first year.

  - name: forcing_iterations
    description: Every iteration of the attempt to force convergence (Glazer 1999, eqs. 28 to 30; Table 26).
    config: {meta: {shared: whole, key: [study, rho, iteration, stage]}}
    columns:
      - name: study
        data_type: varchar
        description: '{{ doc("study") }}'
      - name: rho
        data_type: double
        description: '{{ doc("assumed_rho") }}'
      - name: iteration
        data_type: integer
        description: The number of refits so far.
      - name: stage
        data_type: varchar
        description: free, fixed (the bycatch curve is held at the mean of the free ones) or freed.
      - name: r_squared
        data_type: double
        description: >
          The fraction of the variance that is explained. While the curve is fixed, it is of what that leaves.
      - name: slope_pct
        data_type: double
        description: '{{ doc("study_slope_pct") }}'
      - name: bycatch_effect
        data_type: double
        description: γ, as a log change per kg per minute of bycatch.
      - name: bycatch_squared_effect
        data_type: double
        description: γ′, as a log change per squared kg per minute.
      - name: gap
        data_type: double
        description: '{{ doc("correction_gap") }}'

  - name: hake_trends
    description: Trends in the West Coast's logbooks (Glazer 1999, chapter 6).
    config: {meta: {shared: whole}}
    constraints: [{type: primary_key, columns: [year]}]
    columns:
      - name: year
        data_type: integer
        description: The year of landing, or of the drag if that is not given.
      - name: hake_catch_pct
        data_type: double
        description: Hake's share of the whole catch, in percent.
      - name: directed_effort_pct
        data_type: double
        description: The share of the minutes trawled that were aimed at hake, in percent.
      - name: mean_depth_m
        data_type: double
        description: The effort-weighted mean depth of those drags, in metres (eq. 3).
      - name: historic_kg_per_min
        data_type: double
        description: >
          Their hake, divided by their minutes times the old power factors, in kg per minute. Null if a drag has no
          factor.

  - name: lobster_composite
    description: >
      The area- and catch-weighted index of West Coast rock lobster that came before the GLM, from the real
      printed tables (Glazer 1999, section 17.3). It uses no input.
    config: {meta: {shared: whole, add_is_demo: false}}
    constraints: [{type: primary_key, columns: [year]}]
    columns:
      - name: year
        data_type: integer
        description: '{{ doc("study_year") }}'
      - name: trap
        data_type: double
        description: The traps' area-weighted CPUE, over its mean.
      - name: deck_boat
        data_type: double
        description: That of the deck-boats.
      - name: bakkie
        data_type: double
        description: That of the bakkies.
      - name: by_yearly_catch
        data_type: double
        description: The three, weighted by that year's catches.
      - name: by_overall_catch
        data_type: double
        description: The three, weighted by the catches of all the years.

  - name: thesis_comparison
    description: Each figure that Glazer (1999) prints, beside this build's.
    config: {meta: {shared: whole, key: [study, variant, quantity, source]}}
    columns:
      - name: study
        data_type: varchar
        description: '{{ doc("study") }}'
      - name: variant
        data_type: varchar
        description: '{{ doc("study_variant") }}'
      - name: quantity
        data_type: varchar
        description: The quantity.
      - name: printed_value
        data_type: double
        description: The thesis's figure, in the quantity's unit.
      - name: source
        data_type: varchar
        description: Where it is printed.
      - name: computed_value
        data_type: double
        description: This build's. Null if the variant was not fitted.
      - name: is_comparable
        data_type: boolean
        description: >
          False for simulated data. Real data compare only as far as they are the thesis's years and records.

  - name: historic_series
    description: The real historic West Coast series (Glazer 1999, Table 1 and section 6.1). It uses no input.
    config: {meta: {shared: whole, add_is_demo: false}}
    constraints: [{type: primary_key, columns: [year]}]
    columns:
      - name: year
        data_type: integer
        description: '{{ doc("year") }}'
      - name: catch_t
        data_type: double
        description: The catch, in tonnes.
      - name: effort_days
        data_type: double
        description: The effective effort, in standardised days.
      - name: cpue_t_per_day
        data_type: double
        description: The CPUE, in tonnes a standardised day.

  - name: thesis_replay
    description: >-
      Results of Glazer (1999), and what this build's code makes of its real tables. It never involves the
      user's or simulated data.
    config: {meta: {shared: whole, add_is_demo: false}}
    constraints: [{type: primary_key, columns: [name]}]
    columns:
      - name: name
        data_type: varchar
        description: Name of the result. It ends in _t if it is in tonnes.
      - name: published_value
        data_type: double
        description: The value to reproduce, in the result's own unit.
      - name: computed_value
        data_type: double
        description: The value that this build computed, in the same unit.
      - name: tolerance
        data_type: double
        description: The largest difference allowed, in the same unit.
      - name: is_printed
        data_type: boolean
        description: >-
          True if a paper prints the value; false if it was calculated separately from a paper's tables.
      - name: source
        data_type: varchar
        description: Where the value comes from.
    data_tests:
      - holds:
          name: thesis_results_are_reproduced
          description: The thesis's printed results must be reproduced.
          arguments:
            condition: abs(computed_value - published_value) <= tolerance
            show: [name, published_value, computed_value]
