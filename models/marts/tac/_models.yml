models:
  - name: tac_series
    description: >-
      Each abundance series' slope and level, one row per species and series (Rademeyer and Glazer 2006, eq.
      3; Rademeyer et al. 2010, eqs. 4 to 11).
    config: {meta: {shared: whole}}
    constraints: [{type: primary_key, columns: [species, series]}]
    columns:
      - name: species
        data_type: varchar
        description: "{{ doc('species') }}"
      - name: series
        data_type: varchar
        description: "{{ doc('series') }}"
      - name: slope
        data_type: double
        description: Slope of ln(index) on year, per year. Null if the rule needs none, or the series has too few points.
      - name: weight
        data_type: double
        description: Its share of the species' trend, as a fraction. The trend is the sum of weight × slope.
      - name: printed_weight
        data_type: double
        description: Its weight as the paper prints it.
      - name: first_year
        data_type: integer
        description: First year of the regression window, or of the level's if the rule needs no slope.
      - name: last_year
        data_type: integer
        description: The last year of that window.
      - name: years_used
        data_type: integer
        description: Number of years of the window that have an estimate.
      - name: missing_years
        data_type: integer[]
        description: The years of the window that have none.
      - name: recent_mean
        data_type: double
        description: Mean of the index over the level's window, in kg per minute or calibrated tonnes.
      - name: reference_mean
        data_type: double
        description: Mean of the index over the reference years, in the same unit.
      - name: reference_years_used
        data_type: integer
        description: Number of reference years that have an estimate.
      - name: level
        data_type: double
        description: recent_mean ÷ (θ × reference_mean), a ratio. Null under OMP-2006.
      - name: level_weight
        data_type: double
        description: Its share of the species' level, as a fraction.

  - name: tac_by_species
    description: >-
      The built-in terms of the formula, one row per species (Rademeyer and Glazer 2006, eqs. 2 and 4; Rademeyer et
      al. 2010, eqs. 2 and 3). Terms that the rule does not need are null. tac_terms has every term, a user's own too.
    config: {meta: {shared: whole}}
    constraints: [{type: primary_key, columns: [species]}]
    columns:
      - name: species
        data_type: varchar
        description: "{{ doc('species') }}"
      - name: catch_share
        data_type: double
        description: The species' share of the catch two years before the TAC year, as a fraction.
      - name: previous_catch_t
        data_type: double
        description: >-
          C*: last year's TAC × catch_share, in tonnes.
      - name: trend
        data_type: double
        description: >-
          s: the weighted mean slope, per year.
      - name: target
        data_type: double
        description: >-
          T: the target rate of increase, per year.
      - name: responsiveness
        data_type: double
        description: >-
          λ: the up or down value, as the trend's sign decides.
      - name: trend_catch_t
        data_type: double
        description: C* × (1 + λ × (s − T)), in tonnes.
      - name: level
        data_type: double
        description: >-
          J: the weighted mean level, a ratio.
      - name: theta
        data_type: double
        description: >-
          θ: the target level divided by the reference level, a ratio.
      - name: a_t
        data_type: double
        description: >-
          a: the catch at the target level, in tonnes.
      - name: b_t
        data_type: double
        description: >-
          b: the catch per unit of level, in tonnes.
      - name: c_t
        data_type: double
        description: >-
          c: the scale of the penalty, in tonnes.
      - name: p
        data_type: double
        description: >-
          p: the level below which the penalty applies, a ratio.
      - name: penalty_t
        data_type: double
        description: c × (J − p)² if J is below p, otherwise 0, in tonnes.
      - name: level_catch_t
        data_type: double
        description: a + b × (J − 1) − penalty, in tonnes.
      - name: w
        data_type: double
        description: The weight of trend_catch_t, as a fraction. It is 1 under OMP-2006.
      - name: unconstrained_t
        data_type: double
        description: w × trend_catch_t + (1 − w) × level_catch_t, in tonnes.
      - name: limit_scale
        data_type: double
        description: >-
          The TAC divided by the unconstrained total, a ratio. Null if a species' unconstrained catch is negative.
      - name: tac_t
        data_type: double
        description: >-
          unconstrained_t × limit_scale, in tonnes: the species' share of the TAC, not rounded.

  - name: tac_recommendation
    description: >-
      The TAC, in one row; no row if none was asked for (Rademeyer and Glazer 2006, eqs. 1 and 5; Rademeyer
      et al. 2010, eqs. 1, 12 and 13).
    config: {meta: {shared: whole}}
    constraints: [{type: primary_key, columns: [tac_year]}]
    columns:
      - name: procedure
        data_type: varchar
        description: "{{ doc('procedure') }}"
      - name: tac_year
        data_type: integer
        description: "{{ doc('tac_year') }}"
      - name: tac_t
        data_type: double
        description: The procedure's TAC, in whole tonnes.
      - name: previous_tac_t
        data_type: double
        description: Last year's TAC, in tonnes.
      - name: change_pct
        data_type: double
        description: The change from last year, in percent.
      - name: unconstrained_t
        data_type: double
        description: The sum over the species before the limits, in tonnes.
      - name: mean_level
        data_type: double
        description: The mean of the two species' levels, a ratio. It sets max_decrease under OMP-2010.
      - name: max_decrease
        data_type: double
        description: The largest decrease allowed, as a fraction.
      - name: max_increase
        data_type: double
        description: The largest increase allowed, as a fraction.
      - name: lower_limit_t
        data_type: double
        description: The lowest TAC that the limit on decreases allows, in tonnes.
      - name: upper_limit_t
        data_type: double
        description: The highest TAC that the limit on increases allows, in tonnes.
      - name: limited_t
        data_type: double
        description: The total within the limits, before rounding, in tonnes.
      - name: binding_limit
        data_type: varchar
        description: "{{ doc('binding_limit') }}"
      - name: review_required
        data_type: boolean
        description: True if missing surveys call for a review of the procedure.
      - name: review_reasons
        data_type: varchar
        description: Why a review is required.
      - name: metarule_kind
        data_type: varchar
        description: upper_bound or minimum, if the working group made a metarule decision for this year.
      - name: metarule_tac_t
        data_type: double
        description: That bound, in tonnes. It never replaces tac_t.
      - name: metarule_reason
        data_type: varchar
        description: The working group's reason.
      - name: min_tac_t
        data_type: double
        description: The floor, in tonnes, if the procedure has one. It applies after the limits on change.
      - name: max_tac_t
        data_type: double
        description: The cap, in tonnes, if the procedure has one. It applies after the limits on change.
      - name: fixed_tac_t
        data_type: double
        description: >
          The TAC fixed in advance for this year, in tonnes, if there is one. It overrides the formula.
      - name: schedules_read_in
        data_type: integer
        description: The year whose values are used, for each parameter that changes from year to year.
    data_tests:
      - holds:
          name: tac_is_finite_and_within_its_limits
          description: The TAC must be a whole number of tonnes, and equal to the limit that binding_limit names.
          arguments:
            condition: >-
              tac_t = round(tac_t) and isfinite(tac_t) and tac_t >= 0 and abs(tac_t - case binding_limit
              when 'none' then unconstrained_t when 'max_decrease' then lower_limit_t when 'max_increase' then upper_limit_t
              when 'min_tac' then min_tac_t when 'max_tac' then max_tac_t when 'fixed_tac' then fixed_tac_t
              when 'other' then limited_t end) <= 1.000001

  - name: tac_terms
    description: >-
      The TAC's formula, term by term, with the data and the parameters that it uses. One row per term and species.
    config: {meta: {shared: whole, key: [species, term]}}
    columns:
      - name: position
        data_type: integer
        description: The row's place in the calculation.
      - name: kind
        data_type: varchar
        description: given (it comes from the data), parameter or term.
      - name: species
        data_type: varchar
        description: The species. Null for a term of the total, or a parameter that both species share.
      - name: term
        data_type: varchar
        description: Its name in the formula.
      - name: label
        data_type: varchar
        description: Its short name in the report and the workbook.
      - name: expression
        data_type: varchar
        description: How a term is computed. For the other kinds, it is the name.
      - name: working
        data_type: varchar
        description: The expression with its numbers filled in. Null if there is nothing to compute.
      - name: value
        data_type: double
        description: Its value, in tonnes if the name ends in _t. Null if it has none.
      - name: is_needed
        data_type: boolean
        description: True if this year's TAC uses it.
      - name: is_scheduled
        data_type: boolean
        description: True for a parameter that changes from year to year.
      - name: meaning
        data_type: varchar
        description: What it is, in words. Null for a user's own term or parameter.
      - name: source
        data_type: varchar
        description: Where it comes from, such as a paper's equation, or a file and line.

  - name: procedure_changes
    description: >
      How the user's own procedure differs from the one that it is based on. Empty for a built-in procedure.
    config: {meta: {shared: whole, key: [key, species]}}
    columns:
      - name: key
        data_type: varchar
        description: The key of the procedure file.
      - name: species
        data_type: varchar
        description: The species, if the change is not the same for both.
      - name: base_value
        data_type: varchar
        description: The value in the procedure that it is based on. Null if that has none.
      - name: value
        data_type: varchar
        description: The value in force.
      - name: source_file
        data_type: varchar
        description: '{{ doc("source_file") }}'
      - name: source_line
        data_type: bigint
        description: '{{ doc("source_line") }}'

  - name: tac_history
    description: The past TACs and catches, as the input catch_history gives them.
    config: {meta: {shared: whole, key: [year]}}
    columns:
      - name: year
        data_type: integer
        description: "{{ doc('year') }}"
      - name: tac_t
        data_type: double
        description: The TAC that was set for the year, in tonnes.
      - name: paradoxus_t
        data_type: double
        description: The catch of paradoxus, in tonnes. Some users give only shares.
      - name: capensis_t
        data_type: double
        description: The catch of capensis, in tonnes. Some users give only shares.

  - name: exclusion_audit
    description: >-
      Each row of the input exclusions, with the number of records that it matched.
    config: {meta: {key: [source_file, source_line]}}
    columns:
      - name: source_file
        data_type: varchar
        description: "{{ doc('source_file') }}"
      - name: source_line
        data_type: bigint
        description: "{{ doc('source_line') }}"
      - name: reason
        data_type: varchar
        description: Why these records are left out.
      - name: public_reason
        data_type: varchar
        description: The same, unless a row that has this reason is about vessels or companies.
      - name: decided_by
        data_type: varchar
        description: Who decided it.
      - name: company_code
        data_type: integer
        description: "{{ doc('company_code') }}"
      - name: vessel_code
        data_type: integer
        description: "{{ doc('vessel_code') }}"
      - name: landing_id
        data_type: varchar
        description: "{{ doc('landing_id') }}"
      - name: drag_id
        data_type: varchar
        description: "{{ doc('drag_id') }}"
      - name: survey_id
        data_type: varchar
        description: "{{ doc('survey_id') }}"
      - name: haul_id
        data_type: varchar
        description: "{{ doc('haul_id') }}"
      - name: series
        data_type: varchar
        description: >-
          A series as tac_series names it, such as west_cpue or south_survey. Another survey is named like
          south_spring_survey.
      - name: species
        data_type: varchar
        description: "{{ doc('species') }}"
      - name: year
        data_type: integer
        description: "{{ doc('year') }}"
      - name: drags
        data_type: bigint
        description: Number of drags that it matched.
      - name: hauls
        data_type: bigint
        description: Number of hauls that it matched.
      - name: index_values
        data_type: bigint
        description: Number of index values that it matched. Each species counts by itself.
