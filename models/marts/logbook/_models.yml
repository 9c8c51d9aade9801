models:
  - name: drag_audit
    description: >-
      One row per input drag: where it came from, what it was turned into, and why it was or was not used.
    config:
      meta:
        key: [source_file, source_line]
        holds:
          a_drag_is_used_or_has_a_reason:
            description: A drag must either be used or carry a reason.
            condition: is_used = (len(exclusion_reasons) = 0)
          species_add_up_to_sizes:
            description: The species split must neither gain nor lose hake.
            condition: not is_used or abs(capensis_kg + paradoxus_kg - small_kg - medium_kg - large_kg) < 1e-6
    columns:
      - name: drag_id
        data_type: varchar
        description: "{{ doc('drag_id') }}"
      - name: source_file
        data_type: varchar
        description: "{{ doc('source_file') }}"
      - name: source_line
        data_type: bigint
        description: "{{ doc('source_line') }}"
      - name: landing_id
        data_type: varchar
        description: "{{ doc('landing_id') }}"
      - name: vessel_code
        data_type: integer
        description: "{{ doc('vessel_code') }}"
      - name: drag_date
        data_type: date
        description: "{{ doc('drag_date') }}"
      - name: year
        data_type: integer
        description: "{{ doc('year') }}"
      - name: coast
        data_type: varchar
        description: >-
          The coast whose species split the drag takes: west or south.
      - name: depth_m
        data_type: double
        description: Depth, in metres, after filling. Null if no drag of that vessel and day has one.
      - name: is_depth_filled
        data_type: boolean
        description: True if the depth is the mean of the day's other drags.
      - name: effort_min
        data_type: double
        description: Time trawled, in minutes.
      - name: hake_kg
        data_type: double
        description: All hake as logged, in live kg. Catches by product are converted to real mass first.
      - name: landing_treatment
        data_type: varchar
        description: mapped, recovered or excluded; see landing_audit.
      - name: size_mix_from
        data_type: varchar
        description: >-
          For a recovered drag, where its sizes were borrowed from: its own cell, or a pool of cells.
      - name: small_kg
        data_type: double
        description: Small hake after all allocation, in kg. Null if the drag could not be sized.
      - name: medium_kg
        data_type: double
        description: Medium hake after all allocation, in kg.
      - name: large_kg
        data_type: double
        description: Large hake after all allocation, in kg.
      - name: capensis_kg
        data_type: double
        description: M. capensis, in kg. Null if the drag has no sizes or no depth.
      - name: paradoxus_kg
        data_type: double
        description: M. paradoxus, in kg.
      - name: is_used
        data_type: boolean
        description: True if the drag reached the GLM.
      - name: exclusion_reasons
        data_type: varchar[]
        description: >-
          Every reason against its landing, itself and its day, in the order of the rules.
          parameters.exclusion_reasons explains them.
      - name: company_code
        data_type: integer
        description: "{{ doc('company_code') }}"
      - name: latitude
        data_type: double
        description: Latitude, in degrees south.
      - name: longitude
        data_type: double
        description: Longitude, in degrees east.
      - name: grid
        data_type: integer
        description: Grid block of 20 minutes square.
      - name: target_species
        data_type: varchar
        description: >-
          The species targeted: hake, or another code in lower case.
      - name: snoek_kg
        data_type: double
        description: Snoek, in kg.
      - name: horse_mackerel_kg
        data_type: double
        description: Horse mackerel, in kg.
      - name: monk_kg
        data_type: double
        description: Monk, in kg.
      - name: kingklip_kg
        data_type: double
        description: Kingklip, in kg.
      - name: east_coast_sole_kg
        data_type: double
        description: East coast sole, in kg.
      - name: west_coast_sole_kg
        data_type: double
        description: West coast sole, in kg.
      - name: mackerel_kg
        data_type: double
        description: Mackerel, in kg.
      - name: white_squid_kg
        data_type: double
        description: White squid, in kg.
      - name: red_squid_kg
        data_type: double
        description: Red squid, in kg.
      - name: other_kg
        data_type: double
        description: All other species, in kg.
      - name: landing_date
        data_type: date
        description: Date on which the catch was landed.
      - name: division
        data_type: double
        description: The ICSEAF Division, as logged.
      - name: logged_small_kg
        data_type: double
        description: Small hake as logged, before any allocation, in kg.
      - name: logged_medium_kg
        data_type: double
        description: Medium hake as logged, before any allocation, in kg.
      - name: logged_large_kg
        data_type: double
        description: Large hake as logged, before any allocation, in kg.
      - name: logged_pq_kg
        data_type: double
        description: PQ hake as logged, before any allocation, in kg.
      - name: logged_ungraded_kg
        data_type: double
        description: Ungraded hake as logged, before any allocation, in kg.
      - name: logged_fillet_kg
        data_type: double
        description: Filleted hake as logged, before any allocation, in kg.

  - name: landing_audit
    description: >-
      One row per landing that has drags: its totals, its dummy drag and its treatment.
    config: {meta: {key: [landing_id]}}
    columns:
      - name: landing_id
        data_type: varchar
        description: "{{ doc('landing_id') }}"
      - name: year
        data_type: integer
        description: Year of its first drag.
      - name: source_file
        data_type: varchar
        description: The file with its row of landings, or its first of landing_catches. Null if it has none.
      - name: source_line
        data_type: bigint
        description: "{{ doc('source_line') }}"
      - name: drags
        data_type: bigint
        description: Number of drags.
      - name: logged_kg
        data_type: double
        description: Hake in its drags, in kg.
      - name: sized_kg
        data_type: double
        description: Small, medium and large hake in its drags, in kg.
      - name: large_kg
        data_type: double
        description: Large hake in its drags, in kg.
      - name: dne_sized_kg
        data_type: double
        description: Small, medium and large hake in the dummy drag, in kg.
      - name: dne_fillet_kg
        data_type: double
        description: Fillets in the dummy drag, in kg.
      - name: dne_pq_kg
        data_type: double
        description: PQ hake in the dummy drag, in kg.
      - name: dne_unsized_kg
        data_type: double
        description: Ungraded and broken hake in the dummy drag, in kg.
      - name: landed_kg
        data_type: double
        description: >-
          The mass that a recovery shares out, in kg: landed_hake_kg or, if that is blank, drag and
          dummy-drag hake.
      - name: treatment
        data_type: varchar
        description: mapped (sized from its own drags), recovered (sized from other drags) or excluded.
      - name: unmapped_reasons
        data_type: varchar[]
        description: Why its hake cannot be traced to sizes in its drags.
      - name: exclusion_reasons
        data_type: varchar[]
        description: Why it is excluded.
      - name: vessel_code
        data_type: integer
        description: Code of the vessel (the lowest, if its drags have several). Confidential.
      - name: company_code
        data_type: integer
        description: Code of the fishing company (the lowest, if its drags have several). Confidential.

  - name: product_audit
    description: >-
      One row per landing and product that has any mass: what was estimated, what was weighed, and where it went. It is
      empty unless the catches are given by product.
    config: {meta: {key: [landing_id, product_code]}}
    columns:
      - name: landing_id
        data_type: varchar
        description: "{{ doc('landing_id') }}"
      - name: product_code
        data_type: varchar
        description: "{{ doc('product_code') }}"
      - name: year
        data_type: integer
        description: Year of the landing's first drag. Null if it has none.
      - name: category
        data_type: varchar
        description: "{{ doc('product_category') }}"
      - name: estimated_kg
        data_type: double
        description: The sum of the drags' estimates, as processed, in kg.
      - name: weighed_kg
        data_type: double
        description: The weighed mass, as processed, in kg. Null if nothing of the landing was weighed.
      - name: weighed_over_estimated
        data_type: double
        description: Their ratio. Null if no drag has the product, or if nothing of the landing was weighed.
      - name: raising_factor
        data_type: double
        description: Live mass divided by processed mass.
      - name: live_kg
        data_type: double
        description: The weighed mass times the factor, in kg. If nothing of the landing was weighed, the estimates take its place.
      - name: went_to
        data_type: varchar
        description: >-
          Used: drags (by their estimates), drags_by_hake, dummy_drag, estimates_kept (the landing was not weighed) or
          mismatched (only a recovery uses it). Not used: ignored, no_drags, not_weighed, no_hake_in_drags or
          dummy_drag_bycatch.
      - name: source_file
        data_type: varchar
        description: The file with its row of landing_catches. Null if it has none.
      - name: source_line
        data_type: bigint
        description: "{{ doc('source_line') }}"

  - name: estimate_audit
    description: One row per skipper's estimate, with its place in the input. It is empty unless the catches are given by product.
    config: {meta: {key: [source_file, source_line]}}
    columns:
      - name: drag_id
        data_type: varchar
        description: "{{ doc('drag_id') }}"
      - name: product_code
        data_type: varchar
        description: "{{ doc('product_code') }}"
      - name: estimated_kg
        data_type: double
        description: The estimated mass, as processed, in kg.
      - name: source_file
        data_type: varchar
        description: "{{ doc('source_file') }}"
      - name: source_line
        data_type: bigint
        description: "{{ doc('source_line') }}"

  - name: vessel_days
    description: >-
      One row per vessel and date: the unit of the GLM. Sums and means are over the day's surviving drags,
      and null if it has none.
    config: {meta: {key: [vessel_code, drag_date]}}
    columns:
      - name: vessel_code
        data_type: integer
        description: "{{ doc('vessel_code') }}"
      - name: drag_date
        data_type: date
        description: "{{ doc('drag_date') }}"
      - name: year
        data_type: integer
        description: "{{ doc('year') }}"
      - name: company_code
        data_type: integer
        description: Code of the fishing company (the lowest, if the day has several). Confidential.
      - name: coast
        data_type: varchar
        description: west or south, by the winning Division. Brown's Bank is west, unless coast_boundary is division.
      - name: division
        data_type: double
        description: The ICSEAF Division of two thirds of the drags. Null if there is none.
      - name: depth_band
        data_type: varchar
        description: "{{ doc('depth_band') }}"
      - name: area
        data_type: varchar
        description: "{{ doc('area') }}"
      - name: season
        data_type: varchar
        description: "{{ doc('season') }}"
      - name: depth_m
        data_type: double
        description: Mean depth, in metres.
      - name: latitude
        data_type: double
        description: Mean latitude in the winning Division, in degrees south.
      - name: longitude
        data_type: double
        description: Mean longitude in the winning Division, in degrees east.
      - name: mesh_mm
        data_type: double
        description: The mesh of two thirds of the drags that give one, in mm. Null if there is none.
      - name: is_hake_target
        data_type: boolean
        description: True if two thirds of the drags targeted hake.
      - name: logged_drags
        data_type: integer
        description: Number of drags logged.
      - name: surviving_drags
        data_type: integer
        description: Number that passed the landing and drag rules.
      - name: effort_min
        data_type: double
        description: Time trawled, in minutes.
      - name: hake_kg
        data_type: double
        description: Hake of both species, in kg.
      - name: capensis_kg
        data_type: double
        description: M. capensis, in kg.
      - name: paradoxus_kg
        data_type: double
        description: M. paradoxus, in kg.
      - name: small_kg
        data_type: double
        description: Small hake, in kg.
      - name: medium_kg
        data_type: double
        description: Medium hake, in kg.
      - name: large_kg
        data_type: double
        description: Large hake, in kg.
      - name: snoek_kg
        data_type: double
        description: Snoek, in kg.
      - name: horse_mackerel_kg
        data_type: double
        description: Horse mackerel, in kg.
      - name: bycatch_kg
        data_type: double
        description: The nine declared bycatch species, in kg.
      - name: other_kg
        data_type: double
        description: Other species, in kg.
      - name: hake_kg_per_min
        data_type: double
        description: Hake CPUE, in kg per minute.
      - name: bycatch_kg_per_min
        data_type: double
        description: Declared bycatch CPUE, in kg per minute.
      - name: is_used
        data_type: boolean
        description: True if the day is a row of the GLM.
      - name: exclusion_reasons
        data_type: varchar[]
        description: Every reason against the day, in the order of the rules.
      - name: paradoxus_fitted
        data_type: double
        description: The GLM's value of ln(CPUE + δ) for M. paradoxus. Null if the day is not used.
      - name: paradoxus_residual
        data_type: double
        description: The day's ln(CPUE + δ) for M. paradoxus, less the fitted value.
      - name: capensis_fitted
        data_type: double
        description: The GLM's value of ln(CPUE + δ) for M. capensis. Null if the day is not used.
      - name: capensis_residual
        data_type: double
        description: The day's ln(CPUE + δ) for M. capensis, less the fitted value.

  - name: exclusion_summary
    description: >-
      Excluded drags by year and first reason. With the used drags of drag_audit, it adds up to the input.
    config:
      meta:
        shared:
          by_rule: null
        key: [year, reason]
    columns:
      - name: year
        data_type: integer
        description: Calendar year. Null for rejected rows with no readable date.
      - name: reason
        data_type: varchar
        description: The first rule that excluded the drags.
      - name: drags
        data_type: bigint
        description: Number of drags.
      - name: hake_kg
        data_type: double
        description: Their hake as logged, in kg.

  - name: outlier_thresholds
    description: >-
      The thresholds of the 99% rule by coast and year: published, computed from these data, and applied.
    config:
      meta:
        shared:
          by_year:
            figures:
              [days, computed_hake_kg_per_min, max_hake_kg_per_min, computed_bycatch_kg_per_min, max_bycatch_kg_per_min]
        key: [coast, year]
    columns:
      - name: coast
        data_type: varchar
        description: "{{ doc('coast') }}"
      - name: year
        data_type: integer
        description: "{{ doc('year') }}"
      - name: days
        data_type: bigint
        description: Number of days that passed the earlier screens.
      - name: source
        data_type: varchar
        description: >-
          Which thresholds were applied: published or computed.
      - name: published_hake_kg_per_min
        data_type: double
        description: The procedure's published hake threshold, in kg per minute.
      - name: computed_hake_kg_per_min
        data_type: double
        description: The 99% quantile of these days' hake CPUE, in kg per minute.
      - name: max_hake_kg_per_min
        data_type: double
        description: The hake threshold applied, in kg per minute.
      - name: published_bycatch_kg_per_min
        data_type: double
        description: The procedure's published bycatch threshold, in kg per minute.
      - name: computed_bycatch_kg_per_min
        data_type: double
        description: The 99% quantile of these days' declared bycatch CPUE, in kg per minute.
      - name: max_bycatch_kg_per_min
        data_type: double
        description: The bycatch threshold applied, in kg per minute.
