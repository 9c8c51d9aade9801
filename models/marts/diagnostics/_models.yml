models:
  - name: glm_steps
    description: The fit as each term is added, one row per species and term.
    config: {meta: {shared: whole}}
    constraints: [{type: primary_key, columns: [species, step]}]
    columns:
      - name: species
        data_type: varchar
        description: "{{ doc('species') }}"
      - name: step
        data_type: integer
        description: Number of terms in the model.
      - name: term
        data_type: varchar
        description: The term added at this step.
      - name: parameters
        data_type: integer
        description: Number of coefficients estimated.
      - name: r_squared
        data_type: double
        description: Fraction of the variance explained.
      - name: aic
        data_type: double
        description: Akaike's information criterion.
      - name: slope_pct
        data_type: double
        description: Slope of the log of the combined index over all years, in percent per year.

  - name: glm_step_index
    description: The combined index as each term is added, one row per species, step and year.
    config:
      meta:
        shared:
          by_year: {figures: [cpue_kg_per_min], relative: {relative_cpue: [relative_cpue]}}
    constraints: [{type: primary_key, columns: [species, step, year]}]
    columns:
      - name: species
        data_type: varchar
        description: "{{ doc('species') }}"
      - name: step
        data_type: integer
        description: Number of terms in the model.
      - name: term
        data_type: varchar
        description: The term added at this step.
      - name: year
        data_type: integer
        description: "{{ doc('year') }}"
      - name: cpue_kg_per_min
        data_type: double
        description: "{{ doc('cpue_kg_per_min') }}"
      - name: relative_cpue
        data_type: double
        description: The index divided by its own mean, as a ratio.

  - name: glm_influence
    description: >-
      Each term's influence by year (as in Bentley's R package influ). Above 1, the term raised that year's
      nominal CPUE, and standardising takes it off again.
    config:
      meta:
        shared:
          by_year: {figures: [influence]}
    constraints: [{type: primary_key, columns: [species, term, year]}]
    columns:
      - name: species
        data_type: varchar
        description: "{{ doc('species') }}"
      - name: term
        data_type: varchar
        description: A term of the GLM. A covariate's square counts with it.
      - name: year
        data_type: integer
        description: "{{ doc('year') }}"
      - name: influence
        data_type: double
        description: The influence, as a ratio.
      - name: measured_in
        data_type: varchar
        description: >-
          full model; main effects, for a term that is also in an interaction; or step, for an interaction:
          the index before adding it, divided by the index after.

  - name: glm_term_effects
    description: >-
      The coefficient panel of a coefficient-distribution-influence plot, one row per species, term and
      level.
    constraints: [{type: primary_key, columns: [species, term, position]}]
    columns:
      - name: species
        data_type: varchar
        description: "{{ doc('species') }}"
      - name: term
        data_type: varchar
        description: "{{ doc('term') }}"
      - name: level
        data_type: varchar
        description: >-
          A factor's level, or a range of a covariate in kg per minute. Vessel codes are confidential.
      - name: position
        data_type: integer
        description: Order of the level within its term.
      - name: observations
        data_type: bigint
        description: Number of vessel-days at this level.
      - name: effect
        data_type: double
        description: CPUE at this level divided by that at the average level, as a ratio.
      - name: log_se
        data_type: double
        description: Standard error of the effect's logarithm.

  - name: glm_term_distribution
    description: >-
      The distribution panel of a coefficient-distribution-influence plot: how each year's days are spread
      over each term's levels.
    config: {meta: {key: [species, term, level, year]}}
    columns:
      - name: species
        data_type: varchar
        description: "{{ doc('species') }}"
      - name: term
        data_type: varchar
        description: "{{ doc('term') }}"
      - name: level
        data_type: varchar
        description: As in glm_term_effects. Vessel codes are confidential.
      - name: year
        data_type: integer
        description: "{{ doc('year') }}"
      - name: observations
        data_type: bigint
        description: Number of vessel-days.
      - name: share
        data_type: double
        description: Their fraction of the year's days.

  - name: residual_quantiles
    description: >-
      The points of a normal quantile plot of the residuals. fit_checks has their skewness and kurtosis.
    config: {meta: {shared: whole}}
    constraints: [{type: primary_key, columns: [species, probability]}]
    columns:
      - name: species
        data_type: varchar
        description: "{{ doc('species') }}"
      - name: probability
        data_type: double
        description: The quantile, as a fraction.
      - name: expected
        data_type: double
        description: That quantile of a normal distribution, in standard deviations.
      - name: observed
        data_type: double
        description: That quantile of the residuals, in standard deviations.

  - name: residual_spread
    description: The residuals in each tenth of the days, by effort.
    config: {meta: {shared: whole, key: [species, effort_group]}}
    columns:
      - name: species
        data_type: varchar
        description: "{{ doc('species') }}"
      - name: effort_group
        data_type: integer
        description: Number of the group, from the least effort.
      - name: observations
        data_type: bigint
        description: Number of vessel-days.
      - name: mean_effort_min
        data_type: double
        description: Their mean effort, in minutes.
      - name: mean_residual
        data_type: double
        description: Their mean residual, on the log scale.
      - name: residual_sd
        data_type: double
        description: Standard deviation of their residuals, on the log scale.

  - name: fit_checks
    description: >-
      Named checks of each species' fit, with the residuals' skewness and kurtosis among them. A failure is
      advice, and stops nothing.
    config: {meta: {shared: whole}}
    constraints: [{type: primary_key, columns: [species, check_name]}]
    columns:
      - name: species
        data_type: varchar
        description: "{{ doc('species') }}"
      - name: check_name
        data_type: varchar
        description: Name of the check.
      - name: measures
        data_type: varchar
        description: The quantity that it judges.
      - name: observed
        data_type: double
        description: Its value, in that quantity's unit.
      - name: lower_limit
        data_type: double
        description: Lowest passing value, in the same unit.
      - name: upper_limit
        data_type: double
        description: Highest passing value, in the same unit.
      - name: status
        data_type: varchar
        description: passed, failed or not assessed.
      - name: remedy
        data_type: varchar
        description: What to do about a failure.
      - name: is_news
        data_type: boolean
        description: >-
          True if the check fails in the last six years. One about δ or the residuals must also be clearly worse in
          the latest year than in any before.

  - name: vessel_turnover
    description: >-
      Vessels joining and leaving the GLM's data, by year. Changes are from the previous year with data, and
      null in the first.
    config: {meta: {shared: whole}}
    constraints: [{type: primary_key, columns: [year]}]
    columns:
      - name: year
        data_type: integer
        description: "{{ doc('year') }}"
      - name: vessels
        data_type: integer
        description: Number of vessels.
      - name: arrivals
        data_type: integer
        description: Number that did not fish the year before.
      - name: departures
        data_type: integer
        description: Number that fished the year before but not in this one.
      - name: continuing_share
        data_type: double
        description: Fraction of this year's days fished by vessels that also fished the year before.

  - name: retrospective_index
    description: The index refitted without each of the last five years in turn.
    config:
      meta:
        shared:
          by_year: {figures: [cpue_kg_per_min]}
    constraints: [{type: primary_key, columns: [species, coast, peel, year]}]
    columns:
      - name: species
        data_type: varchar
        description: "{{ doc('species') }}"
      - name: coast
        data_type: varchar
        description: west, south or combined.
      - name: peel
        data_type: integer
        description: Number of years taken off; 0 is the full fit.
      - name: year
        data_type: integer
        description: "{{ doc('year') }}"
      - name: cpue_kg_per_min
        data_type: double
        description: "{{ doc('cpue_kg_per_min') }}"

  - name: retrospective_rho
    description: Mohn's rho of the retrospective, by species and coast.
    config: {meta: {shared: whole}}
    constraints: [{type: primary_key, columns: [species, coast]}]
    columns:
      - name: species
        data_type: varchar
        description: "{{ doc('species') }}"
      - name: coast
        data_type: varchar
        description: west, south or combined.
      - name: peels
        data_type: bigint
        description: Number of shortened fits that give an index for their last year.
      - name: mohns_rho
        data_type: double
        description: >-
          Mean relative difference between a shortened fit's last year and the full fit's, as a fraction.
      - name: rescaled_rho
        data_type: double
        description: >-
          The same after matching the two series' means, as a fraction. This is the part that can move a
          TAC.
