models:
  - name: strata_in_force
    description: >-
      The survey strata of this build: the user's, or those of Rademeyer et al. (2010), Appendix C, Tables
      1a and 1b.
    columns:
      - {name: coast, description: "west or south, or a coast of the user's own strata."}
      - {name: is_built_in, description: "True for the papers' strata, and false for the user's own."}

  - name: survey_limits
    description: >-
      Each survey's limits on the duration and speed of a valid haul: the user's, or for a hake survey those of
      Rademeyer et al. (2010), Appendix C.
    columns:
      - {name: records_hake, description: True if the survey records paradoxus or capensis.}
      - {name: limits_from, description: haul_limits (the user's own) or hake_survey (the paper's). Null if the survey has no limits.}

  - name: haul_screens
    description: Each haul's stratum, swept area and validity (Rademeyer et al. 2010, Appendix C, step 1).
    config: {meta: {key: [survey_id, haul_id]}}
    columns:
      - {name: is_valid, description: True if the haul enters the estimates.}
      - {name: exclusion_reasons, description: Every reason against the haul. The seed haul_exclusion_reasons explains them.}

  - name: haul_catches
    description: >-
      The catch of each species in each haul, zeros included, in kg (Rademeyer et al. 2010, Appendix C, step 2).
    columns:
      - {name: station, description: "The sample that the haul belongs to: its station, or else the haul itself."}
      - {name: catch_kg, description: "The haul's catch of the species, in kg. It is 0 if there is no row, and null if a mass is unknown."}

  - name: haul_densities
    description: >-
      Density of each species in each valid haul, zeros included, in kg per square nautical mile (Rademeyer
      et al. 2010, Appendix C, step 2).
    config:
      meta:
        holds:
          densities_are_finite:
            description: A haul with a known catch must have a finite density.
            condition: catch_kg is null or (isfinite(density_kg_per_nm2) and density_kg_per_nm2 >= 0)
    columns:
      - {name: density_kg_per_nm2, description: "The catch divided by the swept area, in kg per square nautical mile."}
      - {name: station_hauls, description: Number of the station's valid hauls that have a known catch.}
      - {name: station_kg_per_nm2, description: "Their mean density, in kg per square nautical mile."}

  - name: unrecorded_species
    description: >-
      The surveys that have no catch at all of a common species. Appendix C of Rademeyer et al. (2010) would give 0 t.
    columns:
      - {name: hauls, description: Number of valid hauls with a known catch. None of them caught the species.}
      - {name: usual_share, description: "The median fraction of hauls that catch it, in the surveys of this coast and season that caught any."}
      - {name: facts, description: "The species and the survey, which the finding is named after."}
      - {name: finding_name, description: The name by which the finding can be accepted.}
      - {name: is_true_absence, description: "True if it is accepted, so that the estimate is 0 t."}

  - name: stratum_biomass
    description: >-
      Biomass and standard error by stratum, in tonnes (Rademeyer et al. 2010, Appendix C, steps 3, 4 and
      6).

  - name: coast_bands
    description: >-
      Each 1° band of each survey that has positions: its share of the coast's area, and whether it was covered
      (Rademeyer et al. 2010, Appendix C, Tables 1a and 1b).
    columns:
      - {name: band, description: "The whole degree at which the band starts: of latitude on the west coast, and of longitude on the south."}
      - {name: area_share, description: "The band's area, as a fraction of the coast's."}
      - {name: is_covered, description: "True if it has a valid haul, or is taken to have one of those with no position."}
      - {name: only_haul_id, description: The haul without which the band would not be covered. Null if there is none.}

  - name: survey_totals
    description: >-
      Each survey's biomass, standard error, coverage and calibration (Rademeyer et al. 2010, Appendix C,
      steps 5 and 7).
    columns:
      - {name: coast, description: "west or south, or a coast of the user's own strata."}
