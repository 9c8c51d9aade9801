models:
  - name: hake_study_fits
    description: >-
      Every analysis of the species-combined hake models (Glazer 1999, eqs. 31 to 39), as a bundle of tables.

  - name: lobster_study_fits
    description: >-
      Every analysis of the rock lobster models (Glazer 1999, eqs. 40 to 46, 51 and 52), as a bundle of tables.

  - name: bycatch_simulations
    description: The simulation tests of the bycatch correction (Glazer 1999, eqs. 10 to 27), as a bundle of tables.

  - name: hoopnet_fit
    config:
      meta:
        results: [index]
    description: The hoopnet model (Glazer 1999, eq. 50) on the real published table.

  - name: thesis_replay_fits
    description: >
      Results of Glazer (1999) from its real printed tables: the historic slope (section 6.1), that of base case 5
      (eq. 7, Table 27), and the size of the hoopnet fit (eq. 50).
