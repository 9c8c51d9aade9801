models:
  - name: strata_in_force
    description: >-
      The survey strata of this build: the user's, or those of Rademeyer et al. (2010), Appendix C, Tables
      1a and 1b.

  - name: survey_limits
    description: >-
      Each survey's limits on the duration and speed of a valid haul: the user's, or for a hake survey those of
      Rademeyer et al. (2010), Appendix C.

  - name: haul_screens
    description: Each haul's stratum, swept area and validity (Rademeyer et al. 2010, Appendix C, step 1).
    config: {meta: {key: [survey_id, haul_id]}}

  - name: haul_catches
    description: >-
      The catch of each species in each haul, zeros included, in kg (Rademeyer et al. 2010, Appendix C, step 2).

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

  - name: unrecorded_species
    description: >-
      The surveys that have no catch at all of a common species. Appendix C of Rademeyer et al. (2010) would give 0 t.

  - name: stratum_biomass
    description: >-
      Biomass and standard error by stratum, in tonnes (Rademeyer et al. 2010, Appendix C, steps 3, 4 and
      6).

  - name: coast_bands
    description: >-
      Each 1° band of each survey that has positions: its share of the coast's area, and whether it was covered
      (Rademeyer et al. 2010, Appendix C, Tables 1a and 1b).

  - name: survey_totals
    description: >-
      Each survey's biomass, standard error, coverage and calibration (Rademeyer et al. 2010, Appendix C,
      steps 5 and 7).
