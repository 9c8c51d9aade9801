models:
  - name: rules_in_force
    description: The rows of logbook_rules and index_rules that this build's procedure uses.

  - name: drags_completed
    description: >-
      Each drag's hake, reconciled with its categories: any excess is ungraded (Rademeyer et al.
      2010, Table B1).

  - name: landing_screens
    description: >-
      Whether each landing is mapped, recovered or excluded (Rademeyer and Glazer 2006, Appendix B,
      scenarios 1 to 4; Rademeyer et al. 2010, section B1, exclusions 1 to 6).

  - name: drag_places
    description: >-
      Each drag's coast, filled depth, depth band, area and quarter (Rademeyer and Glazer 2006, Appendix B;
      Rademeyer et al. 2010, section B2).

  - name: drag_sizes
    description: >-
      Each mapped drag's hake as small, medium and large (kg), and the drag's own exclusions (Rademeyer and
      Glazer 2006, eqs. B1 to B5; Rademeyer et al. 2010, section B1, steps 7 to 12).

  - name: recovery_mixes
    description: The size mix that each cell's recovered drags borrow (Rademeyer et al. 2010, section B1).
    config:
      meta:
        holds:
          borrowed_sizes_add_up_to_one:
            description: A borrowed size mix must add up to 1.
            condition: abs(small_share + medium_share + large_share - 1) < 1e-9

  - name: split_curves
    description: >-
      Slope and midpoint of the species split by coast, year and longshore bin (Rademeyer and Glazer 2006,
      eqs. A2 and A3; Rademeyer et al. 2010, eq. A2).

  - name: drag_species
    description: >-
      Each drag's hake by size and by species, in kg (Rademeyer and Glazer 2006, eq. A1; Rademeyer et al.
      2010, eq. A1 and section B1).

  - name: day_totals
    description: >-
      Each vessel's drags added up over the day, with the two-thirds votes (Rademeyer and Glazer 2006,
      Appendix B; Rademeyer et al. 2010, section B2).

  - name: day_screens
    description: >-
      Each vessel-day's GLM factors and its own exclusions (Rademeyer and Glazer 2006, Appendix B; Rademeyer
      et al. 2010, sections B2 and B3).

  - name: day_outliers
    description: The 99% rule (Rademeyer and Glazer 2006, Appendix B; Rademeyer et al. 2010, section B3).

  - name: day_cells
    description: >-
      Days per year, depth band and area, and which cells are too sparse (Glazer and Butterworth 2009, Table 4).

  - name: day_verdicts
    description: >-
      Each vessel-day, with every reason against it (Rademeyer et al. 2010, sections B2 and B3). vessel_days
      publishes these, with the fit.
