models:
  - name: cpue_index
    description: >-
      The standardised, area-weighted CPUE index, one row per species, coast and year (Rademeyer and Glazer
      2006, eq. A6; Rademeyer et al. 2010, eq. A5).
    config:
      meta:
        shared:
          by_year:
            figures: [cpue_kg_per_min, lower_kg_per_min, upper_kg_per_min]
            relative: {relative_cpue: [relative_cpue, relative_lower, relative_upper]}
        key: [species, coast, year]
        holds:
          cpue_is_finite_or_explained:
            description: An index must be a finite number, or be empty with a reason.
            condition: if(cpue_kg_per_min is null, empty_reason is not null, isfinite(cpue_kg_per_min))
    columns:
      - name: species
        data_type: varchar
        description: "{{ doc('species') }}"
      - name: coast
        data_type: varchar
        description: west, south or combined. West and south add up to combined.
      - name: year
        data_type: integer
        description: "{{ doc('year') }}"
      - name: cpue_kg_per_min
        data_type: double
        description: The index, in kg per minute. Null if it cannot be estimated.
      - name: lower_kg_per_min
        data_type: double
        description: Lower end of its 95% interval, in kg per minute.
      - name: upper_kg_per_min
        data_type: double
        description: Upper end of its 95% interval, in kg per minute.
      - name: log_se
        data_type: double
        description: The standard error of the index's logarithm. It is sampling error only. See bias_pct for the bias.
      - name: bias_pct
        data_type: double
        description: >-
          How far the index is from a check index that needs no δ and no logarithms, in percent of that one.
      - name: relative_bias_pct
        data_type: double
        description: The same for the index divided by its mean, in percent. Only this part can move a trend.
      - name: relative_cpue
        data_type: double
        description: The index divided by its own mean, as a ratio.
      - name: relative_lower
        data_type: double
        description: Lower end of that ratio's 95% interval, which leaves out the error in the overall level.
      - name: relative_upper
        data_type: double
        description: Upper end of that ratio's 95% interval.
      - name: interpolated_strata
        data_type: integer
        description: Number of strata filled from neighbouring years.
      - name: negative_strata
        data_type: integer
        description: Number of strata whose prediction is below δ. They stay in the sum.
      - name: empty_reason
        data_type: varchar
        description: >-
          Why the index is null: the stratum with no fishing, or the confounded terms.
      - name: origin
        data_type: varchar
        description: glm, or cpue_indices for a supplied index.
      - name: is_excluded
        data_type: boolean
        description: True if a row of exclusions keeps this value out of the TAC.

  - name: cpue_strata
    description: The predictions that the index sums, one row per species, year and stratum.
    config:
      meta:
        shared:
          by_year: {figures: [cpue_kg_per_min]}
    constraints: [{type: primary_key, columns: [species, year, coast, depth_band, area]}]
    columns:
      - name: species
        data_type: varchar
        description: "{{ doc('species') }}"
      - name: year
        data_type: integer
        description: "{{ doc('year') }}"
      - name: coast
        data_type: varchar
        description: "{{ doc('coast') }}"
      - name: depth_band
        data_type: varchar
        description: "{{ doc('depth_band') }}"
      - name: area
        data_type: varchar
        description: "{{ doc('area') }}"
      - name: area_nm2
        data_type: double
        description: "{{ doc('area_nm2') }}"
      - name: weight
        data_type: double
        description: The stratum's share of the total area, as a fraction.
      - name: cpue_kg_per_min
        data_type: double
        description: exp(η) − δ at the standard conditions, in kg per minute. It can be negative.
      - name: is_interpolated
        data_type: boolean
        description: True if it was filled from neighbouring years.
      - name: empty_reason
        data_type: varchar
        description: Why it cannot be estimated.

  - name: glm_coefficients
    description: The GLM's coefficients under treatment coding, one row per species and column of the design.
    config: {meta: {key: [species, term, level]}}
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
          The level, or the levels of an interaction. Null for the intercept and covariates. Vessel codes
          are confidential.
      - name: estimate
        data_type: double
        description: The coefficient, on the scale of ln(kg per minute).
      - name: se
        data_type: double
        description: Its standard error. Null for a redundant column.
      - name: is_redundant
        data_type: boolean
        description: >-
          True for a reference level or another column that the earlier ones determine. Its estimate is 0.

  - name: glm_statistics
    description: Size and goodness of each species' fit.
    config: {meta: {shared: whole}}
    constraints: [{type: primary_key, columns: [species]}]
    columns:
      - name: species
        data_type: varchar
        description: "{{ doc('species') }}"
      - name: engine
        data_type: varchar
        description: sparse or statsmodels.
      - name: observations
        data_type: bigint
        description: Number of vessel-days.
      - name: parameters
        data_type: integer
        description: >-
          Number of coefficients estimated: the rank of the design.
      - name: delta
        data_type: double
        description: δ, in kg per minute.
      - name: residual_sum_of_squares
        data_type: double
        description: Sum of squared residuals, on the log scale.
      - name: residual_sd
        data_type: double
        description: Residual standard deviation, on the log scale.
      - name: r_squared
        data_type: double
        description: Fraction of the variance explained.
      - name: aic
        data_type: double
        description: Akaike's information criterion, as R gives it.
