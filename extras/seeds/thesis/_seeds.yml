seeds:
  - name: thesis_coefficients
    description: >-
      The printed coefficients of base case 5 (Glazer 1999, Output Appendix). Vessels 55 to 106 are on a missing
      page.
    config:
      meta: {key: [term]}
      column_types:
        term: varchar
        estimate: double
    columns:
      - name: term
        description: >-
          The term as printed. Reference levels (YEAR78, D5, LAT1, summer and the first vessel) have no row.
      - name: estimate
        description: Its estimate, on the scale of ln(kg per minute).

  - name: thesis_printout
    description: >-
      The conditions under which the printed coefficients give an index (Glazer 1999, section 7.5 and Output
      Appendix).
    config:
      meta: {key: ['true']}
      column_types:
        first_year: integer
        last_year: integer
        delta_kg_per_min: double
        season_term: varchar
        bycatch_kg_per_min: double
    columns:
      - name: first_year
        description: First year of the index.
      - name: last_year
        description: Last year of the index.
      - name: delta_kg_per_min
        description: >-
          δ, in kg per minute: a tenth of the printed mean CPUE.
      - name: season_term
        description: The printed term of the standard season.
      - name: bycatch_kg_per_min
        description: The standard bycatch CPUE, in kg per minute. The thesis uses the mean, but does not print it.

  - name: thesis_areas
    description: The strata that the thesis's hake indices sum (Glazer 1999, Tables 9 and 31).
    config:
      meta:
        key: [depth_band, area]
        holds:
          thesis_areas_are_positive:
            condition: area_nm2 > 0
      column_types:
        coast: varchar
        depth_band: varchar
        area: varchar
        area_nm2: double
        depth_term: varchar
        area_term: varchar
    columns:
      - name: coast
        description: "{{ doc('coast') }}"
      - name: depth_band
        description: "{{ doc('depth_band') }}"
      - name: area
        description: "{{ doc('area') }}"
      - name: area_nm2
        description: "{{ doc('area_nm2') }}"
      - name: depth_term
        description: The depth band's name in thesis_coefficients.
      - name: area_term
        description: The area's name in thesis_coefficients.

  - name: hoopnet_cpue
    description: >-
      Real West Coast rock lobster hoopnet CPUE, 1987/88 to 1995/96 (Glazer 1999, Tables 43 to 47). Area 4's rows,
      shifted in the scan, are realigned by catch ÷ effort.
    config:
      meta:
        key: [year, area, method]
        holds:
          hoopnet_cpue_is_positive:
            condition: cpue > 0
      column_types:
        year: integer
        area: varchar
        method: varchar
        cpue: double
    columns:
      - name: year
        description: "{{ doc('fishing_year') }}"
      - name: area
        description: Fishing Area. Areas 5 and 6 are one.
      - name: method
        description: deck_boat or bakkie.
      - name: cpue
        description: Catch rate, in kg per net hauled (deck-boats) or per bakkie day (bakkies).

  - name: hoopnet_terms
    description: The hoopnet model (Glazer 1999, eq. 50), as data.
    config:
      meta: {key: [term]}
      column_types:
        position: integer
        term: varchar
        kind: varchar
        standard: varchar
    columns:
      - name: position
        description: Order in which the term is added.
      - name: term
        description: "{{ doc('term') }}"
      - name: kind
        description: time or factor.
      - name: standard
        description: The level at which the index is given.

  - name: historic_cpue
    description: >
      The West Coast's hake catch, effort and CPUE to 1994, from Table 1 of Glazer (1999), after Andrew (1986) and
      Leslie (1997).
    config:
      column_types:
        year: integer
        catch_t: double
        effort_days: double
        cpue_t_per_day: double
    columns:
      - name: year
        description: '{{ doc("year") }}'
      - name: catch_t
        description: The catch, in tonnes.
      - name: effort_days
        description: The effective effort, in standardised days.
      - name: cpue_t_per_day
        description: The CPUE, in tonnes a standardised day.

  - name: thesis_replay_results
    description: What the replay of the thesis's printed tables must give.
    config:
      meta: {key: [name]}
      column_types:
        name: varchar
        published_value: double
        tolerance: double
        is_printed: boolean
        source: varchar
    columns:
      - name: name
        description: Name of the result. It ends in _t if it is in tonnes.
      - name: published_value
        description: The value to reproduce, in the result's own unit.
      - name: tolerance
        description: >-
          The largest difference allowed: half the last digit given.
      - name: is_printed
        description: >-
          True if a paper prints the value; false if it was calculated separately from a paper's tables.
      - name: source
        description: Where the value comes from.
