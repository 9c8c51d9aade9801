models:
  - name: survey_haul_audit
    description: One row per input haul, with its stratum, its swept area and why it was or was not used.
    config:
      meta:
        shared: whole
        exported: false
        key: [source_file, source_line]
    columns:
      - name: survey_id
        data_type: varchar
        description: "{{ doc('survey_id') }}"
      - name: haul_id
        data_type: varchar
        description: "{{ doc('haul_id') }}"
      - name: source_file
        data_type: varchar
        description: "{{ doc('source_file') }}"
      - name: source_line
        data_type: bigint
        description: "{{ doc('source_line') }}"
      - name: year
        data_type: integer
        description: "{{ doc('year') }}"
      - name: coast
        data_type: varchar
        description: "{{ doc('coast') }}"
      - name: season
        data_type: varchar
        description: "{{ doc('season') }}"
      - name: gear
        data_type: varchar
        description: "{{ doc('gear') }}"
      - name: stratum
        data_type: varchar
        description: The haul's stratum. Null if it lies outside them all.
      - name: depth_m
        data_type: double
        description: Depth, in metres.
      - name: latitude
        data_type: double
        description: Latitude as given, in degrees.
      - name: longitude
        data_type: double
        description: Longitude, in degrees east.
      - name: speed_knots
        data_type: double
        description: Towing speed, in knots.
      - name: duration_min
        data_type: double
        description: Towing time, in minutes.
      - name: net_width_m
        data_type: double
        description: Horizontal opening of the net, in metres.
      - name: swept_area_nm2
        data_type: double
        description: Area swept, in square nautical miles.
      - name: is_valid
        data_type: boolean
        description: True if the haul enters the estimates.
      - name: exclusion_reasons
        data_type: varchar[]
        description: Every reason against the haul. parameters.haul_exclusion_reasons explains them.
      - name: is_beyond_coast
        data_type: boolean
        description: >-
          True if the haul lies across the meridian between the coasts. It is still used, because the strata
          are depth bands.
      - name: station_id
        data_type: varchar
        description: The station. Hauls of one survey and stratum that share it are one sample.
      - name: distance_nm
        data_type: double
        description: The distance towed, in nautical miles, if it was given.

  - name: survey_stratum_index
    description: One row per survey, species and stratum, sampled or not.
    config: {meta: {shared: whole, key: [survey_id, species, stratum]}}
    columns:
      - name: survey_id
        data_type: varchar
        description: "{{ doc('survey_id') }}"
      - name: year
        data_type: integer
        description: "{{ doc('year') }}"
      - name: coast
        data_type: varchar
        description: "{{ doc('coast') }}"
      - name: species
        data_type: varchar
        description: Any species.
      - name: stratum
        data_type: varchar
        description: "{{ doc('stratum') }}"
      - name: area_nm2
        data_type: double
        description: "{{ doc('area_nm2') }}"
      - name: hauls
        data_type: bigint
        description: Number of valid hauls with a known catch.
      - name: positive_hauls
        data_type: bigint
        description: Number of those that caught the species.
      - name: unknown_hauls
        data_type: bigint
        description: Number of valid hauls left out because the catch's mass is unknown.
      - name: is_single_haul
        data_type: boolean
        description: True if the standard error comes from the setting single_haul_variance.
      - name: density_kg_per_nm2
        data_type: double
        description: Mean density, in kg per square nautical mile.
      - name: biomass_t
        data_type: double
        description: Biomass, in tonnes. Null if the stratum was not sampled.
      - name: se_t
        data_type: double
        description: Its standard error, in tonnes.
      - name: samples
        data_type: bigint
        description: The number of samples. It is less than the number of hauls if some share a station.

  - name: survey_index
    description: Swept-area biomass, one row per survey and species (Rademeyer et al. 2010, Appendix C).
    config:
      meta:
        shared: whole
        key: [survey_id, species]
        holds:
          survey_biomass_is_finite:
            description: A survey's biomass must be finite and not negative.
            condition: biomass_t is null or (isfinite(biomass_t) and biomass_t >= 0)
    columns:
      - name: survey_id
        data_type: varchar
        description: "{{ doc('survey_id') }}"
      - name: year
        data_type: integer
        description: "{{ doc('year') }}"
      - name: coast
        data_type: varchar
        description: "{{ doc('coast') }}"
      - name: season
        data_type: varchar
        description: "{{ doc('season') }}"
      - name: gear
        data_type: varchar
        description: "{{ doc('gear') }}"
      - name: species
        data_type: varchar
        description: Any species.
      - name: biomass_t
        data_type: double
        description: Biomass in the sampled strata, uncalibrated, in tonnes.
      - name: se_t
        data_type: double
        description: Its standard error, in tonnes.
      - name: cv
        data_type: double
        description: The standard error divided by the biomass, as a fraction.
      - name: lower_t
        data_type: double
        description: Lower end of the lognormal 95% interval of biomass_t, in tonnes.
      - name: upper_t
        data_type: double
        description: Upper end of the lognormal 95% interval of biomass_t, in tonnes.
      - name: gear_factor
        data_type: double
        description: The gear's calibration factor for this species. Null if it has none.
      - name: calibrated_biomass_t
        data_type: double
        description: >-
          Biomass as the new gear would have measured it, in tonnes. Null if the gear has no factor.
      - name: coverage
        data_type: double
        description: Fraction of the coast's area that was sampled, by strata or by 1° bands along the coast, whichever is smaller.
      - name: is_complete
        data_type: boolean
        description: >-
          True if coverage is at least 95%, or the estimate was supplied. Otherwise the TAC treats it as
          missing.
      - name: hauls
        data_type: bigint
        description: Number of hauls used.
      - name: positive_hauls
        data_type: bigint
        description: Number of those that caught the species.
      - name: single_haul_strata
        data_type: bigint
        description: Number of strata with one haul.
      - name: origin
        data_type: varchar
        description: hauls, or survey_indices for a supplied estimate.
      - name: median_t
        data_type: double
        description: >
          The median of a lognormal with this mean and CV, in tonnes, which NOAA's nwfscSurvey reports.
      - name: is_excluded
        data_type: boolean
        description: True if a row of exclusions keeps this value out of the TAC.
