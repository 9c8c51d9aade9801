seeds:
  - name: procedures
    description: >-
      The procedures that can be run: Rademeyer and Glazer (2006) and Rademeyer et al. (2010).
    config:
      meta: {key: [procedure]}
      column_types:
        procedure: varchar
        logbook_version: varchar
        adopted_year: integer
        earliest_tac_year: integer
        parameter_lag_years: integer
        catch_share_lag_years: integer
        uses_level: boolean
        min_slope_points: integer
        max_missing_estimates: integer
        review_missed_years: integer
    columns:
      - name: procedure
        description: "{{ doc('procedure') }}"
      - name: logbook_version
        description: The version of the logbook rules and species split that it uses.
      - name: adopted_year
        description: Year of adoption, from which reviews are counted.
      - name: earliest_tac_year
        description: The first TAC year for which its schedules are defined. Blank for any.
      - name: parameter_lag_years
        description: Schedules are read this many years before the TAC year.
      - name: catch_share_lag_years
        description: The species' shares of the catch are taken this many years before the TAC year (footnote 1).
      - name: uses_level
        description: True if the rule has a level term, whose weight is 1 − w. The rule itself is in formula_terms.
      - name: min_slope_points
        description: A survey series with fewer points drops out of the trend.
      - name: max_missing_estimates
        description: More missing survey estimates than this in the latest year flag a review.
      - name: review_missed_years
        description: A review is flagged when more than one survey misses this many years of the window.

  - name: series_weights
    description: >-
      The abundance series of each procedure, with their weights and windows (2006, eq. 3; 2010, eqs. 4 to
      11). Weights are divided by their sum.
    config:
      meta: {key: [procedure, species, series]}
      column_types:
        procedure: varchar
        species: varchar
        series: varchar
        source: varchar
        coast: varchar
        season: varchar
        weight: double
        lag_years: integer
        slope_years: integer
        level_years: integer
        first_reference_year: integer
        last_reference_year: integer
    columns:
      - name: procedure
        description: "{{ doc('procedure') }}"
      - name: species
        description: "{{ doc('species') }}"
      - name: series
        description: "{{ doc('series') }}"
      - name: source
        description: cpue or survey.
      - name: coast
        description: west, south or combined.
      - name: season
        description: Season of the survey. Blank for CPUE.
      - name: weight
        description: Weight as printed.
      - name: lag_years
        description: The windows end this many years before the TAC year.
      - name: slope_years
        description: Length of the regression window, in years.
      - name: level_years
        description: Length of the level's window, in years.
      - name: first_reference_year
        description: First year of the level's reference period.
      - name: last_reference_year
        description: Last year of the level's reference period.

  - name: tuning_parameters
    description: >-
      The tuning parameters of both procedures. Rows with a year are the corners of a schedule: linear
      between them, and constant outside. Masses are in tonnes, where the papers have thousands of tonnes.
    config:
      meta: {key: [procedure, parameter, species, year]}
      column_types:
        procedure: varchar
        parameter: varchar
        species: varchar
        year: integer
        value: double
        printed_in: varchar
    columns:
      - name: procedure
        description: "{{ doc('procedure') }}"
      - name: parameter
        description: Name of the parameter; docs/scientist/procedure.md gives its meaning.
      - name: species
        description: The species it is for. Blank for both.
      - name: year
        description: The year at which it has this value. Blank for every year.
      - name: value
        description: >-
          Its value: tonnes if the name ends in _t, otherwise a ratio or a rate per year.
      - name: printed_in
        description: Where the procedure's paper gives it.

  - name: formula_terms
    description: >-
      The control rule of each procedure, as named terms. The TAC, the workbook, the report's workings and the trials
      all come from these rows. docs/scientist/procedure.md describes the language.
    config:
      meta:
        key: [procedure, scope, term]
        holds:
          formula_terms_are_complete:
            description: Each term needs an expression, a label, and a scope of by_species or total.
            condition: scope in ('by_species', 'total') and expression is not null and label is not null
      column_types:
        procedure: varchar
        scope: varchar
        term: varchar
        expression: varchar
        label: varchar
        meaning: varchar
        source: varchar
    columns:
      - name: procedure
        description: "{{ doc('procedure') }}"
      - name: scope
        description: by_species if the term is computed for each species, and total if it is computed once.
      - name: term
        description: The term's name. It ends in _t if the term is a mass in tonnes.
      - name: expression
        description: How the term is computed.
      - name: label
        description: Its short name in the report and the workbook.
      - name: meaning
        description: What it is, in words.
      - name: source
        description: Where the procedure's paper gives it.
