seeds:
  - name: split_sizes
    description: >-
      Slope and shift of the species split, by coast and size. From Table A1 of Rademeyer and Glazer (2006),
      after Gaylard and Bergh (2004), and Tables A1 and A2 of Rademeyer et al. (2010), after Gaylard and
      Bergh (2009).
    config:
      meta:
        key: [logbook_version, coast, size]
        holds:
          capensis_gets_rarer_with_depth:
            description: κ must be positive; Gaylard and Bergh (2009) misprinted its sign.
            condition: slope_per_m > 0
      column_types:
        logbook_version: varchar
        coast: varchar
        size: varchar
        slope_per_m: double
        shift_m: double
        summer_effect_m: double
        summer_weight: double
    columns:
      - name: logbook_version
        description: "{{ doc('logbook_version') }}"
      - name: coast
        description: "{{ doc('coast') }}"
      - name: size
        description: >-
          Size class: small, medium or large.
      - name: slope_per_m
        description: κ, per metre.
      - name: shift_m
        description: d*, the depth at which the two species are equally common, in metres.
      - name: summer_effect_m
        description: γ, in metres. Only the 2006 west coast split has one.
      - name: summer_weight
        description: The fraction of γ that applies all year (2006, eq. A2).

  - name: split_year_effects
    description: >-
      Year effects α of the species split, from the same tables as split_sizes. A year outside the table
      takes the nearest tabled year's. The 2006 south coast split has no year effect, and so one row of
      zeros.
    config:
      meta: {key: [logbook_version, coast, year]}
      column_types:
        logbook_version: varchar
        coast: varchar
        year: integer
        small_m: double
        medium_m: double
        large_m: double
    columns:
      - name: logbook_version
        description: "{{ doc('logbook_version') }}"
      - name: coast
        description: "{{ doc('coast') }}"
      - name: year
        description: "{{ doc('year') }}"
      - name: small_m
        description: α for small hake, in metres.
      - name: medium_m
        description: α for medium hake, in metres.
      - name: large_m
        description: α for large hake, in metres.

  - name: split_longshore_effects
    description: >-
      Longshore effects β of the species split, from the same tables as split_sizes: by latitude on the west
      coast and longitude on the south.
    config:
      meta: {bands: {within: [logbook_version, coast], lower: from_degrees, upper: below_degrees}}
      column_types:
        logbook_version: varchar
        coast: varchar
        from_degrees: double
        below_degrees: double
        small_m: double
        medium_m: double
        large_m: double
    columns:
      - name: logbook_version
        description: "{{ doc('logbook_version') }}"
      - name: coast
        description: "{{ doc('coast') }}"
      - name: from_degrees
        description: Lower bound, included, in degrees. Blank for none.
      - name: below_degrees
        description: Upper bound, not included, in degrees. Blank for none.
      - name: small_m
        description: β for small hake, in metres.
      - name: medium_m
        description: β for medium hake, in metres.
      - name: large_m
        description: β for large hake, in metres.
