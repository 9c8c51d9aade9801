seeds:
  - name: stratum_areas
    description: >-
      Areas of the CPUE strata. The omp set is Tables A2 and A3 of Rademeyer and Glazer (2006), which
      Rademeyer et al. (2010) repeat as Tables A3 and A4; the misprinted 93.57 is 993.57, and the two
      shallowest south coast columns are added. The sensitivity_2009 set is Tables 1 and 2 of Glazer and
      Butterworth (2009).
    config:
      meta: {key: [area_set, depth_band, area]}
      column_types:
        area_set: varchar
        coast: varchar
        depth_band: varchar
        area: varchar
        area_nm2: double
        is_in_index: boolean
    columns:
      - name: area_set
        description: "{{ doc('area_set') }}"
      - name: coast
        description: "{{ doc('coast') }}"
      - name: depth_band
        description: "{{ doc('depth_band') }}"
      - name: area
        description: "{{ doc('area') }}"
      - name: area_nm2
        description: "{{ doc('area_nm2') }}"
      - name: is_in_index
        description: >-
          True for the strata that the index sums: deeper than 200 m on the west coast, 100 m on the south.

  - name: glm_terms
    description: The GLM of both procedures (2006, eqs. A4 to A6; 2010, eqs. A3 to A5), as data.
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
        description: A column of glm_days; x^2 for a square, a:b for an interaction.
      - name: kind
        description: time, stratum (summed over, by area), factor, covariate or interaction.
      - name: standard
        description: >-
          What predictions hold the term at: a level, the median effect, or the mean.

  - name: index_rules
    description: >-
      δ and the areas of each procedure's CPUE index (Rademeyer and Glazer 2006, eqs. A4 to A6; Rademeyer et al. 2010,
      eqs. A3 to A5).
    config:
      meta:
        key: [logbook_version]
        holds:
          index_rules_are_complete:
            description: Each procedure needs a δ of 0 or more, and a set of areas.
            condition: delta_fraction >= 0 and area_set is not null
      column_types:
        logbook_version: varchar
        delta_fraction: double
        area_set: varchar
    columns:
      - name: logbook_version
        description: "{{ doc('logbook_version') }}"
      - name: delta_fraction
        description: δ, as a fraction of the species' mean daily CPUE.
      - name: area_set
        description: "{{ doc('area_set') }}"
