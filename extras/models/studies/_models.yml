models:
  - name: thesis_day_totals
    description: Each vessel's drags added up over the day, with no drag screened first (Glazer 1999, section 9.1).

  - name: thesis_day_screens
    description: >-
      Each vessel-day with its factors and its own reasons for exclusion (Glazer 1999, sections 9.2 and 12.1).

  - name: hake_study_rows
    description: >-
      The used days of each coast and size class, as the models take them (Glazer 1999, eqs. 31 and 33 to 38).

  - name: hake_strata
    description: The strata of each hake index, and their weights (Glazer 1999, eqs. 7 and 36).

  - name: bycatch_frequencies
    description: The distribution of relative bycatch rates on the West Coast (Glazer 1999, Appendix B).

  - name: south_lobster_catches
    description: Each set's catch, reconciled with its trip's landed mass (Glazer 1999, section 16.3).

  - name: south_lobster_screens
    description: >-
      Each set with its year, its factors and the exclusions that both models share (Glazer 1999, section 16.4).

  - name: south_lobster_verdicts
    description: >-
      Each set with its exclusions from the zone model and the grid model (Glazer 1999, sections 16.4.1 and 16.4.3).

  - name: west_lobster_verdicts
    description: >-
      Each West Coast record with its effort, its factors and its exclusions (Glazer 1999, section 17.4.2).

  - name: lobster_study_rows
    description: The used rows of each lobster dataset, as the models take them (Glazer 1999, eqs. 40, 45 and 51).

  - name: lobster_strata
    description: The strata of each lobster index, and their weights (Glazer 1999, eqs. 41, 46 and 52).

  - name: study_results
    config:
      meta:
        results: [status, fits, index, coefficients, steps, step_index, influence, nominal, quantiles, deltas, bycatch,
          forcing, reweighting, power, company_power, simple, refined, problems]
    description: The bundles of the hake, lobster and simulation studies (Glazer 1999, chapters 7 to 18), stacked.

  - name: variant_strata
    description: The other sets of strata that the variants' indices sum (Glazer 1999, eqs. 6 to 8).
