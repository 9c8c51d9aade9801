models:
  - name: spatial_index
    description: >-
      Each spatio-temporal index beside the official one. A survey's is in calibrated tonnes, and the logbooks' in
      kg per minute.
    config:
      meta:
        shared:
          by_vessels: {figures: [value, lower, upper, relative_lower, relative_upper, official_value]}
    constraints: [{type: primary_key, columns: [source, species, coast, year]}]
    columns:
      - name: source
        data_type: varchar
        description: survey or logbook.
      - name: species
        data_type: varchar
        description: "{{ doc('species') }}"
      - name: coast
        data_type: varchar
        description: "{{ doc('coast') }}"
      - name: season
        data_type: varchar
        description: The survey's season. Null for the logbooks.
      - name: year
        data_type: integer
        description: "{{ doc('year') }}"
      - name: value
        data_type: double
        description: The bias-corrected sum over the grid. Null if it cannot be estimated.
      - name: lower
        data_type: double
        description: The lower end of its 95% interval.
      - name: upper
        data_type: double
        description: The upper end of its 95% interval.
      - name: relative_lower
        data_type: double
        description: The lower end of the 95% interval of the index divided by its mean.
      - name: relative_upper
        data_type: double
        description: The upper end of that interval.
      - name: empty_reason
        data_type: varchar
        description: Why there is no value.
      - name: official_value
        data_type: double
        description: >-
          The value that the TAC uses. Null for an incomplete survey. The official CPUE is a median, and so is
          lower.
      - name: vessels
        data_type: bigint
        description: The number of vessels in that year and coast. Null for a survey.

  - name: spatial_tac
    description: >-
      The TAC with one source's spatial indices in place of the official ones. It is not the procedure's TAC.
    config: {meta: {shared: whole}}
    constraints: [{type: primary_key, columns: [source]}]
    columns:
      - name: source
        data_type: varchar
        description: survey or logbook.
      - name: unconstrained_t
        data_type: double
        description: The TAC before its limits, in tonnes.
      - name: tac_t
        data_type: double
        description: The TAC, in tonnes.
      - name: binding_limit
        data_type: varchar
        description: The limit that binds, or none.
      - name: no_tac_reason
        data_type: varchar
        description: Why there is no TAC.
      - name: change_pct
        data_type: double
        description: The difference from the official TAC, in percent.
      - name: unconstrained_change_pct
        data_type: double
        description: The same before the limits, in percent.
      - name: is_substantial
        data_type: boolean
        description: True if the change is substantial, as Appendix D defines it.
      - name: is_substantial_before_limits
        data_type: boolean
        description: The same, before the limits.

  - name: spatial_checks
    description: >-
      The named checks of each fit.
    config: {meta: {shared: whole, key: [source, species, coast, check_name]}}
    columns:
      - name: source
        data_type: varchar
        description: survey or logbook.
      - name: species
        data_type: varchar
        description: "{{ doc('species') }}"
      - name: coast
        data_type: varchar
        description: "{{ doc('coast') }}"
      - name: check_name
        data_type: varchar
        description: Name of the check.
      - name: measures
        data_type: varchar
        description: What is measured.
      - name: observed
        data_type: double
        description: Its value.
      - name: lower_limit
        data_type: double
        description: The lowest value that passes.
      - name: upper_limit
        data_type: double
        description: The highest value that passes.
      - name: status
        data_type: varchar
        description: passed, failed or not assessed.
      - name: remedy
        data_type: varchar
        description: What to do if it fails.
      - name: range_km
        data_type: double
        description: The range of the fit's fields, in km.

  - name: spatial_notes
    description: >-
      What could not be fitted, what was left out, and what was extrapolated.
    config: {meta: {shared: whole, key: [source, message]}}
    columns:
      - name: source
        data_type: varchar
        description: survey or logbook.
      - name: message
        data_type: varchar
        description: The note.

  - name: spatial_agreement
    description: >-
      How far each spatial index is from the official one, each over its own mean.
    config: {meta: {shared: whole}}
    constraints: [{type: primary_key, columns: [source, species, coast]}]
    columns:
      - name: source
        data_type: varchar
        description: survey or logbook.
      - name: species
        data_type: varchar
        description: "{{ doc('species') }}"
      - name: coast
        data_type: varchar
        description: "{{ doc('coast') }}"
      - name: years
        data_type: bigint
        description: The number of years that both have.
      - name: difference_pct
        data_type: double
        description: The root mean square difference of their logarithms, in percent.
      - name: drift_pct
        data_type: double
        description: How much faster the spatial index rises, in percent a year.
      - name: agrees
        data_type: boolean
        description: True if the difference is within the limit in spatial_rules.

  - name: spatial_squares
    description: >-
      The squares of the maps, by period. A square of fewer than three vessels is confidential.
    config:
      meta:
        shared:
          by_vessels: {figures: [value]}
        key: [source, quantity, first_year, longitude, latitude]
    columns:
      - name: source
        data_type: varchar
        description: survey or logbook.
      - name: quantity
        data_type: varchar
        description: effort, paradoxus or capensis.
      - name: first_year
        data_type: integer
        description: The first year of the period.
      - name: last_year
        data_type: integer
        description: Its last year.
      - name: longitude
        data_type: double
        description: The square's centre, in degrees east.
      - name: latitude
        data_type: double
        description: The square's centre, in degrees north.
      - name: value
        data_type: double
        description: >-
          Hours trawled in a year; or the mean density, in kg per minute or in tonnes per square nautical mile.
      - name: vessels
        data_type: bigint
        description: The number of vessels that fished the square in the period. Null for a survey.

  - name: spatial_effort
    description: >-
      Each area's share of the fleet's effort, by period.
    config:
      meta:
        shared:
          by_vessels: {figures: [effort_pct], within: [first_year]}
        key: [first_year, coast, area]
    columns:
      - name: first_year
        data_type: integer
        description: The first year of the period.
      - name: last_year
        data_type: integer
        description: Its last year.
      - name: coast
        data_type: varchar
        description: "{{ doc('coast') }}"
      - name: area
        data_type: varchar
        description: The fishing area.
      - name: vessels
        data_type: bigint
        description: The number of vessels that fished there.
      - name: effort_pct
        data_type: double
        description: The percentage of the period's minutes trawled.
