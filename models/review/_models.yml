models:
  - name: indicators
    description: >-
      Normalised CPUE, calibrated surveys, recruitment, the discrepancy statistic, the species split and
      catch against TAC, by year (Rademeyer et al. 2010, Appendix D, section 1.2).

  - name: bounds_in_force
    description: The one pair of bounds that each single check uses, and the status that Table E1 would give.

  - name: joint_checks
    description: The joint indicator and its threshold, by year, if the trials' bounds are supplied.

  - name: known_bounds
    description: Table E1 of Rademeyer et al. (2010) and the supplied bounds, each with its source and its value.
    data_tests:
      - holds:
          name: bounds_are_in_order
          description: A lower bound may not be above its upper bound.
          arguments:
            condition: lower_bound <= upper_bound
            show: [check_name, species, year, lower_bound, upper_bound]

  - name: reviews_due
    description: >-
      Which of the annual, two-year and four-year reviews falls in this year (Rademeyer et al. 2010,
      Appendix D, section 2.1).

  - name: haul_deletions
    description: >-
      The calibrated biomass of each survey that the TAC uses, without each one of its hauls (tonnes).

  - name: compared_figures
    description: >-
      Each published figure that the inputs overlap, with ours under this build's rules and under each other.

  - name: replay_observations
    description: The real published series, calibrated, in the form that the control rule reads.
