sources:
  - name: procedure
    schema: raw
    description: The files that a user's procedure names under `tables`. Each has the columns of the seed that it replaces.
    tables:
      - name: own_offshore_companies
        description: The companies whose days are used.
        config:
          meta: {key: [company_code]}
        columns:
          - name: logbook_version
            data_type: varchar
            description: Not used. A copy of the seed may keep it, with one value.
          - name: company_code
            data_type: integer
            description: The company.
            config:
              meta: {required: value}

      - name: own_cpue_thresholds
        description: The 99% thresholds. A year that is not listed gets computed ones.
        config:
          meta: {key: [coast, year]}
        columns:
          - name: logbook_version
            data_type: varchar
            description: Not used. A copy of the seed may keep it, with one value.
          - name: coast
            data_type: varchar
            description: '{{ doc("coast") }}'
            config:
              meta: {required: value, codes: coast, choices: [west, south]}
          - name: year
            data_type: integer
            description: '{{ doc("year") }}'
            config:
              meta: {required: value, min: 1950, max: 2100}
          - name: hake_kg_per_min
            data_type: double
            description: The threshold for hake, in kg per minute.
            config:
              meta: {required: value, positive: true, max: 1000}
          - name: bycatch_kg_per_min
            data_type: double
            description: That for bycatch, in kg per minute.
            config:
              meta: {required: value, positive: true, max: 1000}

      - name: own_stratum_areas
        description: The areas of the CPUE strata.
        config:
          meta: {key: [depth_band, area]}
        columns:
          - name: area_set
            data_type: varchar
            description: Not used. A copy of the seed may keep it, with one value.
          - name: coast
            data_type: varchar
            description: '{{ doc("coast") }}'
            config:
              meta: {required: value, codes: coast, choices: [west, south]}
          - name: depth_band
            data_type: varchar
            description: '{{ doc("depth_band") }}'
            config:
              meta: {required: value}
          - name: area
            data_type: varchar
            description: '{{ doc("area") }}'
            config:
              meta: {required: value}
          - name: area_nm2
            data_type: double
            description: '{{ doc("area_nm2") }}'
            config:
              meta: {required: value, positive: true, max: 50000}
          - name: is_in_index
            data_type: boolean
            description: True for the strata that the index sums.
            config:
              meta: {required: value}

      - name: own_split_sizes
        description: The slope and shift of the species split.
        config:
          meta: {key: [coast, size]}
        columns:
          - name: logbook_version
            data_type: varchar
            description: Not used. A copy of the seed may keep it, with one value.
          - name: coast
            data_type: varchar
            description: '{{ doc("coast") }}'
            config:
              meta: {required: value, codes: coast, choices: [west, south]}
          - name: size
            data_type: varchar
            description: The size class.
            config:
              meta: {required: value, choices: [small, medium, large]}
          - name: slope_per_m
            data_type: double
            description: κ, per metre.
            config:
              meta: {required: value, positive: true, max: 1}
          - name: shift_m
            data_type: double
            description: The midpoint, in metres.
            config:
              meta: {required: value, min: 20, max: 1000}
          - name: summer_effect_m
            data_type: double
            description: The effect of summer on it, in metres.
            config:
              meta: {required: value, min: -1000, max: 1000}
          - name: summer_weight
            data_type: double
            description: The share of that effect that is applied.
            config:
              meta: {required: value, min: 0, max: 1}

      - name: own_split_year_effects
        description: Its year effects.
        config:
          meta: {key: [coast, year]}
        columns:
          - name: logbook_version
            data_type: varchar
            description: Not used. A copy of the seed may keep it, with one value.
          - name: coast
            data_type: varchar
            description: '{{ doc("coast") }}'
            config:
              meta: {required: value, codes: coast, choices: [west, south]}
          - name: year
            data_type: integer
            description: '{{ doc("year") }}'
            config:
              meta: {required: value, min: 1950, max: 2100}
          - name: small_m
            data_type: double
            description: The effect on the midpoint for small hake, in metres.
            config:
              meta: {required: value, min: -1000, max: 1000}
          - name: medium_m
            data_type: double
            description: The effect on the midpoint for medium hake, in metres.
            config:
              meta: {required: value, min: -1000, max: 1000}
          - name: large_m
            data_type: double
            description: The effect on the midpoint for large hake, in metres.
            config:
              meta: {required: value, min: -1000, max: 1000}

      - name: own_split_longshore_effects
        description: Its longshore effects.
        config:
          meta: {key: [coast, from_degrees]}
        columns:
          - name: logbook_version
            data_type: varchar
            description: Not used. A copy of the seed may keep it, with one value.
          - name: coast
            data_type: varchar
            description: '{{ doc("coast") }}'
            config:
              meta: {required: value, codes: coast, choices: [west, south]}
          - name: from_degrees
            data_type: double
            description: Start of the bin, in degrees. Blank for none.
            config:
              meta: {required: header, min: 0, max: 90}
          - name: below_degrees
            data_type: double
            description: Its end. Blank for none.
            config:
              meta: {required: header, min: 0, max: 90}
          - name: small_m
            data_type: double
            description: The effect on the midpoint for small hake, in metres.
            config:
              meta: {required: value, min: -1000, max: 1000}
          - name: medium_m
            data_type: double
            description: The effect on the midpoint for medium hake, in metres.
            config:
              meta: {required: value, min: -1000, max: 1000}
          - name: large_m
            data_type: double
            description: The effect on the midpoint for large hake, in metres.
            config:
              meta: {required: value, min: -1000, max: 1000}

      - name: own_gear_factors
        description: The calibration of the survey gears. A gear that is not listed has no factor.
        config:
          meta: {key: [gear, species]}
        columns:
          - name: gear
            data_type: varchar
            description: '{{ doc("gear") }}'
            config:
              meta: {required: value, codes: gear}
          - name: species
            data_type: varchar
            description: '{{ doc("species") }}'
            config:
              meta: {required: value, codes: species}
          - name: factor
            data_type: double
            description: Multiplies the biomass estimate.
            config:
              meta: {required: value, min: 0.25, max: 4}
