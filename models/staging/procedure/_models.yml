models:
  - name: companies_in_force
    description: The procedure's rows of offshore_companies, or those of the user's own file.

  - name: thresholds_in_force
    description: The procedure's rows of cpue_thresholds, or those of the user's own file.

  - name: split_sizes_in_force
    description: The procedure's rows of split_sizes, or those of the user's own file.

  - name: split_years_in_force
    description: The procedure's rows of split_year_effects, or those of the user's own file.

  - name: split_bins_in_force
    description: The procedure's rows of split_longshore_effects, or those of the user's own file.

  - name: areas_in_force
    description: The sets of stratum_areas, with the user's own in place of the procedure's.

  - name: gear_factors_in_force
    description: The rows of gear_factors, or those of the user's own file.

  - name: stg_own_procedure
    description: The user's own procedure, if there is one.
