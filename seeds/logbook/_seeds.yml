seeds:
  - name: logbook_rules
    description: >-
      The switches and limits of Appendix B, in Rademeyer and Glazer (2006) and Rademeyer et al. (2010). The
      rounding allowance is this project's own.
    config:
      meta: {key: [logbook_version]}
      column_types:
        logbook_version: varchar
        recovers_unmapped_landings: boolean
        min_drags_per_landing: integer
        excludes_landings_without_hake: boolean
        unknown_depth_m: double
        rounding_kg: double
        first_foreign_vessel_code: integer
        max_grid: integer
        min_donor_drags: integer
        majority_numerator: integer
        majority_denominator: integer
        outlier_quantile: double
        max_sparse_cell_days: integer
    columns:
      - name: logbook_version
        description: "{{ doc('logbook_version') }}"
      - name: recovers_unmapped_landings
        description: True if unmapped landings are sized from their neighbours, false if they are excluded.
      - name: min_drags_per_landing
        description: A landing of fewer drags is excluded (2010, exclusion 1).
      - name: excludes_landings_without_hake
        description: True if a landing whose drags hold no hake is excluded for good (2010, exclusion 6).
      - name: unknown_depth_m
        description: The depth that, like 0, means unknown, in metres.
      - name: rounding_kg
        description: The largest gap between a drag's hake and its categories that counts as rounding, in kg.
      - name: first_foreign_vessel_code
        description: Vessel codes from this one up are foreign.
      - name: max_grid
        description: Drags in a higher grid block are excluded (2010, exclusion 11). Blank for no limit.
      - name: min_donor_drags
        description: The fewest drags from which a size mix is borrowed.
      - name: majority_numerator
        description: Numerator of the share of a day's drags that makes a majority.
      - name: majority_denominator
        description: Denominator of that share.
      - name: outlier_quantile
        description: The quantile above which a day's CPUE is taken for an error, as a fraction.
      - name: max_sparse_cell_days
        description: Cells of this many days or fewer are dropped (Glazer and Butterworth 2009, Table 4).

  - name: product_rules
    description: The constant of the conversion to real mass (Rademeyer and Glazer 2006, Appendix B).
    config:
      column_types:
        first_dummy_drag_year: integer
    columns:
      - name: first_dummy_drag_year
        description: A landing whose first drag is before this year has no dummy drag.

  - name: fillet_mix
    description: >-
      The sizes that filleted hake is taken to be (Rademeyer and Glazer 2006, section A2). Both procedures
      use it.
    config:
      meta:
        holds:
          fillet_mix_adds_up_to_one:
            description: The fillet shares must add up to 1, or hake mass is gained or lost.
            condition: abs(small_share + medium_share + large_share - 1) < 1e-12
      column_types:
        small_share: double
        medium_share: double
        large_share: double
    columns:
      - name: small_share
        description: Fraction that is small hake.
      - name: medium_share
        description: Fraction that is medium hake.
      - name: large_share
        description: Fraction that is large hake.

  - name: offshore_companies
    description: The companies whose fishing enters the GLM (Table B2 of each procedure).
    config:
      meta: {key: [logbook_version, company_code]}
      column_types:
        logbook_version: varchar
        company_code: integer
    columns:
      - name: logbook_version
        description: "{{ doc('logbook_version') }}"
      - name: company_code
        description: Code of a listed company.

  - name: cpue_thresholds
    description: The published 99% quantiles of daily CPUE (Tables B3 and B4 of each procedure).
    config:
      meta: {key: [logbook_version, coast, year]}
      column_types:
        logbook_version: varchar
        coast: varchar
        year: integer
        hake_kg_per_min: double
        bycatch_kg_per_min: double
    columns:
      - name: logbook_version
        description: "{{ doc('logbook_version') }}"
      - name: coast
        description: "{{ doc('coast') }}"
      - name: year
        description: "{{ doc('year') }}"
      - name: hake_kg_per_min
        description: Threshold for hake, both species together, in kg per minute.
      - name: bycatch_kg_per_min
        description: Threshold for declared bycatch, in kg per minute.

  - name: effort_limits
    description: The most effort that a vessel-day can have (Appendix B of both procedures).
    config:
      meta: {key: [coast]}
      column_types:
        coast: varchar
        max_effort_min: double
    columns:
      - name: coast
        description: "{{ doc('coast') }}"
      - name: max_effort_min
        description: A day with more effort is excluded, in minutes.

  - name: divisions
    description: The ICSEAF Divisions of each coast (Table B1 of both procedures).
    config:
      meta: {key: [division]}
      column_types:
        division: double
        coast: varchar
    columns:
      - name: division
        description: ICSEAF Division.
      - name: coast
        description: "{{ doc('coast') }}"

  - name: coast_extents
    description: >-
      The meridian between the coasts, at Cape Agulhas (Rademeyer et al. 2010, Appendix C). It picks the
      species split for a drag in neither coast's Divisions, and flags stray survey hauls.
    config:
      meta: {bands: {within: [], lower: from_longitude, upper: below_longitude}}
      column_types:
        coast: varchar
        from_longitude: double
        below_longitude: double
    columns:
      - name: coast
        description: "{{ doc('coast') }}"
      - name: from_longitude
        description: Western edge, included, in degrees east. Blank for none.
      - name: below_longitude
        description: Eastern edge, not included, in degrees east. Blank for none.

  - name: depth_bands
    description: The eight depth levels of the GLM (section A3 of both procedures).
    config:
      meta: {bands: {within: [coast], lower: above_m, upper: up_to_m}}
      column_types:
        coast: varchar
        depth_band: varchar
        above_m: double
        up_to_m: double
    columns:
      - name: coast
        description: "{{ doc('coast') }}"
      - name: depth_band
        description: "{{ doc('depth_band') }}"
      - name: above_m
        description: The band starts just deeper than this, in metres. Blank for the surface.
      - name: up_to_m
        description: The greatest depth in the band, in metres. Blank for no limit.

  - name: fishing_areas
    description: >-
      The six area levels of the GLM (section A3 of both procedures): latitude on the west coast, longitude
      on the south. Bounds are in minutes of arc, so that 34°20′ is exact.
    config:
      meta: {bands: {within: [coast, includes_upper], lower: lower_arcmin, upper: upper_arcmin}}
      column_types:
        coast: varchar
        area: varchar
        lower_arcmin: integer
        upper_arcmin: integer
        includes_upper: boolean
    columns:
      - name: coast
        description: "{{ doc('coast') }}"
      - name: area
        description: "{{ doc('area') }}"
      - name: lower_arcmin
        description: Lower bound, in minutes of arc. Blank for none.
      - name: upper_arcmin
        description: Upper bound, in minutes of arc. Blank for none.
      - name: includes_upper
        description: True if the area includes its upper bound, false if its lower.

  - name: seasons
    description: >-
      Each month's season in the GLM (section A3 of both procedures) and its quarter in the recovery of
      landings (Rademeyer et al. 2010, section B1).
    config:
      meta: {key: [month]}
      column_types:
        month: integer
        season: varchar
        quarter: integer
    columns:
      - name: month
        description: Month, 1 to 12.
      - name: season
        description: "{{ doc('season') }}"
      - name: quarter
        description: Calendar quarter, 1 to 4.

  - name: exclusion_reasons
    description: >-
      Every reason for which a drag can fail to reach the GLM, in the order in which the rules apply.
    config:
      meta: {key: [reason]}
      column_types:
        position: integer
        reason: varchar
        applies_to: varchar
        description: varchar
    columns:
      - name: position
        description: Order of the rule.
      - name: reason
        description: Name of the reason, as it appears in exclusion_reasons lists.
      - name: applies_to
        description: >-
          What the rule excludes: a row, a landing, a drag or a day.
      - name: description
        description: The rule, in words.

  - name: browns_bank
    description: >-
      The part of the south coast that section A4 of both procedures moves to the west. Only a figure draws it, so
      it is inferred from the 454.22 square nautical miles that the south coast's deep stratum lost (Glazer 1999,
      Table 31; Rademeyer et al. 2010, Table A4).
    config:
      column_types:
        from_coast: varchar
        to_coast: varchar
        below_longitude: double
        above_depth_m: double
    columns:
      - name: from_coast
        description: The coast of its Division.
      - name: to_coast
        description: The coast that its days belong to.
      - name: below_longitude
        description: A day west of this is on the Bank, in degrees east.
      - name: above_depth_m
        description: A day deeper than this is on the Bank, in metres.
