models:
  - name: rules_in_force
    description: The rows of logbook_rules and index_rules that this build's procedure uses.

  - name: drags_completed
    description: >-
      Each drag's hake, reconciled with its categories: any excess is ungraded (Rademeyer et al.
      2010, Table B1).
    columns:
      - {name: categories_kg, description: "The sum of the drag's categories of hake as logged, in kg."}
      - {name: ungraded_kg, description: "Ungraded hake, in kg, with any excess of hake_kg over the categories that is more than rounding."}
      - {name: logged_kg, description: "The drag's hake, in kg: hake_kg, or the categories if they exceed it by more than rounding."}
      - {name: has_sizes, description: "True if the drag has small, medium, large or PQ hake."}

  - name: landing_screens
    description: >-
      Whether each landing is mapped, recovered or excluded (Rademeyer and Glazer 2006, Appendix B,
      scenarios 1 to 4; Rademeyer et al. 2010, section B1, exclusions 1 to 6).
    columns:
      - {name: categories_kg, description: "The sum of its drags' categories of hake, in kg, with any excess as ungraded."}
      - {name: gradable_kg, description: "The hake of its drags that have sizes, without their fillets, in kg."}
      - {name: dne_kg, description: "All hake in the dummy drag, in kg."}
      - {name: held_kg, description: "The hake in its drags and its dummy drag, in kg."}
      - {name: landed_over_logged, description: The ratio of landed_hake_kg to held_kg. Null if either is blank or 0.}

  - name: drag_places
    description: >-
      Each drag's coast, filled depth, depth band, area and quarter (Rademeyer and Glazer 2006, Appendix B;
      Rademeyer et al. 2010, section B2).
    columns:
      - {name: longshore_degrees, description: "Position along the coast, in degrees: latitude on the west coast, longitude on the south."}

  - name: drag_sizes
    description: >-
      Each mapped drag's hake as small, medium and large (kg), and the drag's own exclusions (Rademeyer and
      Glazer 2006, eqs. B1 to B5; Rademeyer et al. 2010, section B1, steps 7 to 12).
    columns:
      - {name: small_kg, description: "Small hake after allocation, in kg. Null unless the landing is mapped and the drag can be sized."}
      - {name: medium_kg, description: "Medium hake after allocation, in kg. Null where small_kg is."}
      - {name: large_kg, description: "Large hake after allocation, with the PQ hake, in kg. Null where small_kg is."}
      - {name: recovered_kg, description: "The drag's share of a recovered landing's hake, in kg. Null for other landings."}
      - {name: unsized_kg, description: "The hake of a mapped drag that has ungraded hake but no sizes, in kg. Null for other drags."}
      - {name: exclusion_reasons, description: Every reason against the drag and its landing so far.}

  - name: recovery_mixes
    description: The size mix that each cell's recovered drags borrow (Rademeyer et al. 2010, section B1).
    config:
      meta:
        holds:
          borrowed_sizes_add_up_to_one:
            description: A borrowed size mix must add up to 1.
            condition: abs(small_share + medium_share + large_share - 1) < 1e-9
    columns:
      - {name: pooling, description: "Where the donors come from: the cell, areas pooled, or areas and quarters pooled."}
      - {name: donors, description: Number of drags that the mix is taken from.}
      - {name: small_share, description: "The fraction of the donors' hake that is small, by mass."}
      - {name: medium_share, description: "The fraction of the donors' hake that is medium, by mass."}
      - {name: large_share, description: "The fraction of the donors' hake that is large, by mass."}

  - name: split_curves
    description: >-
      Slope and midpoint of the species split by coast, year and longshore bin (Rademeyer and Glazer 2006,
      eqs. A2 and A3; Rademeyer et al. 2010, eq. A2).
    columns:
      - {name: small_slope_per_m, description: "κ, the steepness of the split of small hake, per metre of depth."}
      - {name: small_midpoint_m, description: "The depth at which half the small hake is of each species, in metres."}
      - {name: medium_slope_per_m, description: "κ, the steepness of the split of medium hake, per metre of depth."}
      - {name: medium_midpoint_m, description: "The depth at which half the medium hake is of each species, in metres."}
      - {name: large_slope_per_m, description: "κ, the steepness of the split of large hake, per metre of depth."}
      - {name: large_midpoint_m, description: "The depth at which half the large hake is of each species, in metres."}

  - name: drag_species
    description: >-
      Each drag's hake by size and by species, in kg (Rademeyer and Glazer 2006, eq. A1; Rademeyer et al.
      2010, eq. A1 and section B1).
    columns:
      - {name: unsized_kg, description: "Hake that could not be given sizes, in kg."}
      - {name: exclusion_reasons, description: Every reason against the drag and its landing. A drag with none survives.}

  - name: day_totals
    description: >-
      Each vessel's drags added up over the day, with the two-thirds votes (Rademeyer and Glazer 2006,
      Appendix B; Rademeyer et al. 2010, section B2).
    columns:
      - {name: is_listed, description: True if the company of every surviving drag is on the procedure's list.}

  - name: day_screens
    description: >-
      Each vessel-day's GLM factors and its own exclusions (Rademeyer and Glazer 2006, Appendix B; Rademeyer
      et al. 2010, sections B2 and B3).
    columns:
      - {name: coast, description: "west or south, by the winning Division. Brown's Bank is west, unless coast_boundary is division."}
      - {name: exclusion_reasons, description: "Every reason against the day, before the 99% rule and the sparse cells."}

  - name: day_outliers
    description: The 99% rule (Rademeyer and Glazer 2006, Appendix B; Rademeyer et al. 2010, section B3).
    columns:
      - {name: exclusion_reasons, description: "Every reason against the day, with those of the 99% rule, before the sparse cells."}

  - name: day_cells
    description: >-
      Days per year, depth band and area, and which cells are too sparse (Glazer and Butterworth 2009, Table 4).
    columns:
      - {name: days, description: Number of days in the cell that pass all the earlier rules.}
      - {name: vessels, description: Number of vessels that fished those days.}
      - {name: is_sparse, description: "True if the days are too few, so that they are excluded."}

  - name: day_verdicts
    description: >-
      Each vessel-day, with every reason against it (Rademeyer et al. 2010, sections B2 and B3). vessel_days
      publishes these, with the fit.
