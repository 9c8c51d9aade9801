models:
  - name: stg_drags
    description: >-
      The drags that the reader accepted, with blank catches as 0 kg, latitude positive, and fillets and
      declared bycatch each added up.
    columns:
      - {name: effort_min, description: "Time trawled, in minutes."}
      - {name: mesh_mm, description: "Mesh size, in mm. Null if it is unknown."}
      - {name: target_species, description: "The species targeted: hake, or another code in lower case."}
      - {name: is_hake_target, description: True if the drag targeted hake.}
      - {name: small_kg, description: "Small hake as logged, in kg."}
      - {name: medium_kg, description: "Medium hake as logged, in kg."}
      - {name: large_kg, description: "Large hake as logged, in kg."}
      - {name: pq_kg, description: "Prime-quality (PQ) hake as logged, in kg."}
      - {name: ungraded_kg, description: "Ungraded hake as logged, in kg."}
      - {name: fillet_kg, description: "The three kinds of filleted hake together, in live kg."}
      - {name: bycatch_kg, description: "The nine declared bycatch species together, in kg."}

  - name: stg_landings
    description: >-
      One row per landing, with its dummy drag's hake in four parts (kg). A rejected row stays, marked.
    config: {meta: {key: [landing_id]}}
    columns:
      - {name: dne_sized_kg, description: "Small, medium and large hake in the dummy drag, in kg."}
      - {name: dne_fillet_kg, description: "Fillets in the dummy drag, in kg."}
      - {name: dne_pq_kg, description: "PQ hake in the dummy drag, in kg."}
      - {name: dne_unsized_kg, description: "Ungraded and broken hake in the dummy drag, in kg."}

  - name: stg_survey_hauls
    description: The survey hauls that the reader accepted.
    config: {meta: {key: [survey_id, haul_id]}}
    columns:
      - {name: swept_area_nm2, description: "The swept area, in square nautical miles, if it was given."}
      - {name: is_discounted, description: True if the column valid marks the haul as failed.}

  - name: stg_survey_catches
    description: Survey catches (kg). A rejected row stays, with an unknown mass.
    columns:
      - {name: catch_kg, description: "The catch, or else the sample times its raising factor, in kg. Null if it is unknown."}
      - {name: is_raised, description: "True if the row gives no catch_kg, so that any mass comes from its sample."}

  - name: stg_survey_strata
    description: The user's own survey strata.
    columns:
      - {name: next_design_year, description: The year in which the coast's next design starts. Null if there is none.}

  - name: stg_haul_limits
    description: The user's own limits on the duration (minutes) and speed (knots) of a valid haul.

  - name: stg_gear_calibration
    description: The user's own gear calibration factors.

  - name: stg_cpue_indices
    description: CPUE indices supplied in place of logbooks (kg per minute).

  - name: stg_survey_indices
    description: Survey estimates supplied in place of hauls (tonnes).

  - name: stg_catch_history
    description: Past TACs and catches (tonnes).
    config: {meta: {key: [year]}}

  - name: run_settings
    description: >-
      This build's settings in one row, with the TAC year resolved. SQL and Python models both read them
      here.
    config: {meta: {key: [procedure]}}
    columns:
      - {name: is_tac_wanted, description: "True if the inputs have a catch_history, so that the build must give a TAC."}

  - name: stg_rejected_drags
    description: The drags that the reader rejected, with those of their values that it could read.

  - name: stg_rejected_hauls
    description: The survey hauls that the reader rejected.

  - name: stg_metarule_decisions
    description: The working group's metarule decisions.

  - name: stg_exclusions
    description: The working group's decisions to leave records out.
