seeds:
  - name: survey_rules
    description: >-
      The hake survey's limits on a valid haul, and the constant of the swept area (Rademeyer et al. 2010, Appendix C). The
      least coverage is this project's interpretation of that appendix's omitted surveys.
    config:
      column_types:
        min_duration_min: double
        max_duration_min: double
        min_speed_knots: double
        max_speed_knots: double
        metres_per_nautical_mile: double
        min_coverage: double
        interval_z: double
    columns:
      - name: min_duration_min
        description: Shortest valid haul, in minutes.
      - name: max_duration_min
        description: Longest valid haul, in minutes.
      - name: min_speed_knots
        description: Slowest valid haul, in knots.
      - name: max_speed_knots
        description: Fastest valid haul, in knots.
      - name: metres_per_nautical_mile
        description: Metres in a nautical mile.
      - name: min_coverage
        description: The fraction of its coast's area that a survey must sample to enter the TAC.
      - name: interval_z
        description: The normal quantile of a 95% interval.

  - name: survey_region
    description: >-
      A box around the built-in strata, drawn for this project. A survey of other species that uses those strata is
      warned unless its hauls lie in the box.
    config:
      column_types:
        from_latitude: double
        to_latitude: double
        from_longitude: double
        to_longitude: double
    columns:
      - name: from_latitude
        description: The northern edge, in degrees south.
      - name: to_latitude
        description: The southern edge, in degrees south.
      - name: from_longitude
        description: The western edge, in degrees east.
      - name: to_longitude
        description: The eastern edge, in degrees east.

  - name: haul_exclusion_reasons
    description: Each reason for which a survey haul is not used, in words.
    config:
      column_types:
        reason: varchar
        description: varchar
    columns:
      - name: reason
        description: The reason, as survey_haul_audit names it.
      - name: description
        description: What it means.

  - name: survey_depth_strata
    description: >-
      The survey strata: the TOTAL rows of Tables 1a and 1b of Rademeyer et al. (2010), Appendix C.
    config:
      meta: {key: [coast, stratum]}
      column_types:
        coast: varchar
        stratum: varchar
        above_m: double
        up_to_m: double
        area_nm2: double
    columns:
      - name: coast
        description: "{{ doc('coast') }}"
      - name: stratum
        description: "{{ doc('stratum') }}"
      - name: above_m
        description: The stratum starts just deeper than this, in metres.
      - name: up_to_m
        description: The greatest depth in the stratum, in metres.
      - name: area_nm2
        description: "{{ doc('area_nm2') }}"

  - name: survey_substrata
    description: >-
      The cells of Tables 1a and 1b of Rademeyer et al. (2010), Appendix C. They do not enter an estimate.
      They give the area of each 1° band, for a survey's coverage. A merged cell is listed under its first row.
    config:
      column_types:
        coast: varchar
        stratum: varchar
        degrees: varchar
        area_nm2: double
    columns:
      - name: coast
        description: "{{ doc('coast') }}"
      - name: stratum
        description: "{{ doc('stratum') }}"
      - name: degrees
        description: Range of latitude (west coast) or longitude (south coast), in degrees.
      - name: area_nm2
        description: "{{ doc('area_nm2') }}"

  - name: gear_factors
    description: >-
      Factors that make the Africana's old gear comparable with its new gear (the main text of both
      procedures).
    config:
      meta: {key: [gear, species]}
      column_types:
        gear: varchar
        species: varchar
        factor: double
    columns:
      - name: gear
        description: "{{ doc('gear') }}"
      - name: species
        description: "{{ doc('species') }}"
      - name: factor
        description: Multiplies the biomass estimate.
