seeds:
  - name: study_catalogue
    description: The studies of Glazer (1999), each a model, a dataset and the analyses to run.
    config:
      meta:
        key: [study]
        holds:
          study_catalogue_is_complete:
            condition: delta_fraction >= 0 and is_reweighted is not null and compares_errors is not null
      column_types:
        study: varchar
        model: varchar
        dataset: varchar
        unit: varchar
        delta_fraction: double
        is_reweighted: boolean
        compares_errors: boolean
        source: varchar
    columns:
      - name: study
        description: Name of the study.
      - name: model
        description: Its model, from study_terms.
      - name: dataset
        description: Its rows and strata, from hake_study_rows or lobster_study_rows.
      - name: unit
        description: The unit of its index.
      - name: delta_fraction
        description: "{{ doc('study_delta_fraction') }}"
      - name: is_reweighted
        description: True to fit it also with a variance of a + b ÷ effort.
      - name: compares_errors
        description: True to fit it also under each of error_models.
      - name: source
        description: The thesis's equation.

  - name: study_terms
    description: >-
      The models of Glazer (1999) as data: eqs. 4, 5, 18, 27, 31 to 38, 40, 45, 47 and 51. The model called extras
      has the terms that study_variants can add.
    config:
      meta:
        key: [model, term]
        holds:
          study_terms_have_known_kinds:
            condition: kind in ('time', 'trend', 'stratum', 'factor', 'covariate', 'interaction')
      column_types:
        model: varchar
        position: integer
        term: varchar
        kind: varchar
        standard: varchar
    columns:
      - name: model
        description: Name of the model.
      - name: position
        description: Order in which the term is added.
      - name: term
        description: "{{ doc('term') }}"
      - name: kind
        description: time (a factor), trend (time as a covariate), stratum, factor, covariate or interaction.
      - name: standard
        description: >-
          What the index holds it at: a level, median (of its effects), mode, mean or yearly mean.

  - name: borrowed_cells
    description: Strata that take a neighbour's interaction if they have no data (Glazer 1999, section 17.4.2).
    config:
      meta: {key: [study, factor, level, within_factor, within_level]}
      column_types:
        study: varchar
        factor: varchar
        level: varchar
        donor_level: varchar
        within_factor: varchar
        within_level: varchar
        reference_level: varchar
    columns:
      - name: study
        description: "{{ doc('study') }}"
      - name: factor
        description: The factor along which the stratum borrows.
      - name: level
        description: The stratum's level of that factor.
      - name: donor_level
        description: The neighbour's level.
      - name: within_factor
        description: The other factor of the interaction.
      - name: within_level
        description: The level of it that the stratum and its neighbour share.
      - name: reference_level
        description: The level of it from which the interaction is measured. The thesis does not say.

  - name: bycatch_runs
    description: >-
      The bycatch corrections to run (Glazer 1999, Tables 26 to 29 and 32 to 34), and damped ones. Add a row for any
      other ρ.
    config:
      meta:
        key: [study, rho, step]
        holds:
          bycatch_runs_are_in_range:
            condition: rho between -1 and 1 and step > 0 and step <= 1
      column_types:
        study: varchar
        rho: double
        step: double
    columns:
      - name: study
        description: "{{ doc('study') }}"
      - name: rho
        description: "{{ doc('assumed_rho') }}"
      - name: step
        description: "{{ doc('correction_step') }}"

  - name: delta_fractions
    description: The values of δ whose residuals are compared (Glazer 1999, sections 7.4 and 17.4.2).
    config:
      meta:
        key: [delta_fraction]
        holds:
          delta_fractions_are_positive:
            condition: delta_fraction > 0
      column_types:
        delta_fraction: double
    columns:
      - name: delta_fraction
        description: "{{ doc('study_delta_fraction') }}"

  - name: error_models
    description: The other error distributions that chapters 14 and 18 of Glazer (1999) propose.
    config:
      meta:
        key: [variant]
        holds:
          error_models_are_known:
            condition: >-
              family in ('delta_lognormal', 'gamma', 'poisson', 'negative_binomial') and drops_zeros is not null
      column_types:
        variant: varchar
        family: varchar
        drops_zeros: boolean
        has_presence_by_year_only: boolean
    columns:
      - name: variant
        description: Name of the variant in the results.
      - name: family
        description: delta_lognormal, gamma, poisson or negative_binomial.
      - name: drops_zeros
        description: True to leave out the rows with no catch.
      - name: has_presence_by_year_only
        description: True if the chance of a catch depends on the year alone, which suits data with few zeros.

  - name: iteration_limits
    description: When the iterations stop. The 85 is from section 8.7 of Glazer (1999); the rest are this project's.
    config:
      meta:
        key: [procedure_name]
        holds:
          iteration_limits_are_positive:
            condition: max_iterations > 0 and tolerance > 0
      column_types:
        procedure_name: varchar
        max_iterations: integer
        tolerance: double
    columns:
      - name: procedure_name
        description: bycatch_correction or reweighting.
      - name: max_iterations
        description: The largest number of refits.
      - name: tolerance
        description: It has converged when no row's corrected bycatch, or variance, would change by this fraction.

  - name: thesis_rules
    description: The thesis's rules for hake logbooks (Glazer 1999, sections 9.1, 9.2 and 10.2, and Appendix B).
    config:
      meta:
        key: ['true']
        holds:
          thesis_rules_are_in_range:
            condition: outlier_quantile between 0 and 1 and min_vessel_share between 0 and 1 and bycatch_resolution > 0
      column_types:
        majority_numerator: integer
        majority_denominator: integer
        unknown_depth_m: double
        first_foreign_vessel_code: integer
        outlier_quantile: double
        min_vessel_share: double
        company_list: varchar
        bycatch_resolution: double
    columns:
      - name: majority_numerator
        description: Numerator of the share of a day's drags that makes a majority.
      - name: majority_denominator
        description: Denominator of that share.
      - name: unknown_depth_m
        description: The depth, in metres, that stands for unknown, as 0 does.
      - name: first_foreign_vessel_code
        description: Vessels from this code up are foreign.
      - name: outlier_quantile
        description: The quantile of CPUE above which a day is excluded, as a fraction.
      - name: min_vessel_share
        description: The fraction of a coast's days that a vessel needs.
      - name: company_list
        description: >-
          Which list of offshore_companies to use. The thesis prints none, so this is the nearest in time.
      - name: bycatch_resolution
        description: The step, as a ratio, to which relative bycatch rates are rounded.

  - name: thesis_coasts
    description: The thesis's rules that differ by coast (Glazer 1999, sections 9.2, 10.2 and 12.1).
    config:
      meta: {key: [coast]}
      column_types:
        coast: varchar
        max_effort_min: double
        keeps_vessel_at_min_share: boolean
    columns:
      - name: coast
        description: "{{ doc('coast') }}"
      - name: max_effort_min
        description: The most effort allowed in a day, in minutes.
      - name: keeps_vessel_at_min_share
        description: True if a vessel with exactly the minimum share of the days stays.

  - name: thesis_thresholds
    description: The thesis's 99% quantiles of daily CPUE (Glazer 1999, Tables 25 and 30).
    config:
      meta:
        key: [coast, year]
        holds:
          thesis_thresholds_are_positive:
            condition: hake_kg_per_min > 0 and bycatch_kg_per_min > 0
      column_types:
        coast: varchar
        year: integer
        hake_kg_per_min: double
        bycatch_kg_per_min: double
    columns:
      - name: coast
        description: "{{ doc('coast') }}"
      - name: year
        description: Year of landing.
      - name: hake_kg_per_min
        description: The highest hake CPUE allowed, in kg per minute.
      - name: bycatch_kg_per_min
        description: The highest declared bycatch CPUE allowed, in kg per minute.

  - name: simulation_designs
    description: >-
      The simulated fisheries of Glazer (1999): simple (section 8.4) and refined (section 8.7).
    config:
      meta:
        key: [simulation]
        holds:
          simulation_designs_are_in_range:
            condition: years > 1 and days_a_year > 1 and draws > 0 and log_sd > 0
      column_types:
        simulation: varchar
        model: varchar
        years: integer
        days_a_year: integer
        hake_catchability: double
        bycatch_catchability: double
        bycatch_effort: double
        bycatch_effort_trend: double
        effort_spread: double
        excess_bycatch_effort: double
        log_sd: double
        draws: integer
        iterations: integer
        seed: integer
    columns:
      - name: simulation
        description: simple or refined.
      - name: model
        description: The model fitted, from study_terms.
      - name: years
        description: Number of years, counted from 1.
      - name: days_a_year
        description: Number of vessel-days in each.
      - name: hake_catchability
        description: Hake caught per unit of biomass and of effort.
      - name: bycatch_catchability
        description: Bycatch caught per unit of effort.
      - name: bycatch_effort
        description: Mean fraction of the effort that goes to bycatch in year 0.
      - name: bycatch_effort_trend
        description: Increase in that fraction each year.
      - name: effort_spread
        description: Half the width of the uniform noise in that fraction (eq. 11).
      - name: excess_bycatch_effort
        description: The fraction that replaces one above 1 (eq. 20).
      - name: log_sd
        description: Standard deviation of the catches' log-errors.
      - name: draws
        description: Number of random fisheries. The thesis shows one.
      - name: iterations
        description: The largest number of refits, if not that of iteration_limits.
      - name: seed
        description: Seed of the random numbers.

  - name: simulation_cases
    description: The simulations to run (Glazer 1999, Tables 13, 14 and 17 to 24), and damped ones.
    config:
      meta:
        key: [simulation, true_trend, delta_fraction, step]
        holds:
          simulation_cases_are_in_range:
            condition: step > 0 and step <= 1 and (simulation = 'refined' or (delta_fraction = 0 and step = 1))
      column_types:
        simulation: varchar
        true_trend: double
        delta_fraction: double
        step: double
    columns:
      - name: simulation
        description: simple or refined.
      - name: true_trend
        description: "{{ doc('true_trend') }}"
      - name: delta_fraction
        description: "{{ doc('study_delta_fraction') }}"
      - name: step
        description: "{{ doc('correction_step') }}"

  - name: simulation_rhos
    description: The correlations that each simulation takes as true and as assumed (Glazer 1999, section 8.4).
    config:
      meta:
        key: [rho]
        holds:
          simulation_rhos_are_correlations:
            condition: rho between -1 and 1
      column_types:
        rho: double
    columns:
      - name: rho
        description: A correlation of log-errors.

  - name: thesis_simulation_tables
    description: Tables 13 and 14 of Glazer (1999), as they read in the scan.
    config:
      meta: {key: [true_trend, true_rho, assumed_rho, statistic]}
      column_types:
        thesis_table: integer
        true_trend: double
        true_rho: double
        assumed_rho: double
        statistic: varchar
        printed_value: double
        rounding: double
    columns:
      - name: thesis_table
        description: Number of the table.
      - name: true_trend
        description: "{{ doc('true_trend') }}"
      - name: true_rho
        description: "{{ doc('true_rho') }}"
      - name: assumed_rho
        description: "{{ doc('assumed_rho') }}"
      - name: statistic
        description: "{{ doc('simulation_statistic') }}"
      - name: printed_value
        description: The printed value, in the statistic's unit.
      - name: rounding
        description: Half its last digit, in the same unit.

  - name: south_lobster_rules
    description: The rules for South Coast rock lobster sets (Glazer 1999, sections 16.1, 16.4.1 and 16.4.3).
    config:
      meta: {key: ['true']}
      column_types:
        first_company_code: integer
        last_company_code: integer
        zone_model_max_soak_hours: double
        min_grid_share: double
        later_first_month: integer
    columns:
      - name: first_company_code
        description: Code of the first company included.
      - name: last_company_code
        description: Code of the last company included.
      - name: zone_model_max_soak_hours
        description: The longest soak that the zone model takes, in hours.
      - name: min_grid_share
        description: The fraction of the sets that a grid block needs in the grid model.
      - name: later_first_month
        description: The month, from 1 to 12, in which the years after Table 38 start.

  - name: south_lobster_years
    description: The South Coast rock lobster fishing years (Glazer 1999, Table 38).
    config:
      meta:
        key: [year]
        holds:
          south_lobster_years_start_in_their_year:
            condition: year(first_date) = year and last_date > first_date
      column_types:
        year: integer
        first_date: date
        last_date: date
    columns:
      - name: year
        description: "{{ doc('fishing_year') }}"
      - name: first_date
        description: Its first day.
      - name: last_date
        description: Its last day.

  - name: south_lobster_seasons
    description: The quarters of the South Coast rock lobster year (Glazer 1999, section 16.4.1).
    config:
      meta: {key: [month]}
      column_types:
        month: integer
        season: varchar
        interacting_season: varchar
        month_group: varchar
        interacting_month: varchar
    columns:
      - name: month
        description: Calendar month, from 1 to 12.
      - name: season
        description: The quarter, from seas1 (October to December) to seas4.
      - name: interacting_season
        description: >-
          The quarter as it interacts with year and electronics: seas4 has no such interactions, so it joins the
          reference.
      - name: month_group
        description: The "month" of section 16.4.3, from month1 to month7.
      - name: interacting_month
        description: The same as it interacts with year and electronics. July to September join October and November.

  - name: south_lobster_zones
    description: The South Coast rock lobster zones (Glazer 1999, eq. 41).
    config:
      meta:
        key: [zone]
        holds:
          south_lobster_zones_have_areas:
            condition: area_km2 > 0
      column_types:
        zone: integer
        area_km2: double
    columns:
      - name: zone
        description: Number of the zone.
      - name: area_km2
        description: Its area, in square kilometres.

  - name: south_lobster_bands
    description: >-
      The depth and soak time levels of the South Coast rock lobster models (Glazer 1999, eqs. 40 and 45).
    config:
      meta: {bands: {within: [factor], lower: lower, upper: upper}}
      column_types:
        factor: varchar
        level: varchar
        lower: double
        upper: double
    columns:
      - name: factor
        description: >-
          depth_band, whose levels include their lower bound, or soak_band, whose levels include their upper.
      - name: level
        description: Name of the level.
      - name: lower
        description: Its lower bound, in metres or hours; null if it has none.
      - name: upper
        description: Its upper bound, in metres or hours; null if it has none.

  - name: west_lobster_rules
    description: The period of the West Coast rock lobster model (Glazer 1999, section 17.4.2).
    config:
      meta: {key: ['true']}
      column_types:
        first_year: integer
        first_month: integer
    columns:
      - name: first_year
        description: The year in which the first season under the present size limit began.
      - name: first_month
        description: The month, from 1 to 12, in which a season starts.

  - name: west_lobster_months
    description: The months of the West Coast rock lobster season (Glazer 1999, Table 51). October is closed.
    config:
      meta: {key: [calendar_month]}
      column_types:
        calendar_month: integer
        month: integer
    columns:
      - name: calendar_month
        description: Calendar month, from 1 to 12.
      - name: month
        description: >-
          The model's month: June to September are pooled with May.

  - name: west_lobster_areas
    description: The West Coast rock lobster Areas (Glazer 1999, eq. 52).
    config:
      meta:
        key: [area]
        holds:
          west_lobster_areas_have_sizes:
            condition: area_km2 > 0
      column_types:
        area: integer
        area_km2: double
    columns:
      - name: area
        description: Number of the Area.
      - name: area_km2
        description: Its size, in square kilometres.

  - name: study_variants
    description: The variants that Glazer (1999) tried, each as a change to a model.
    config:
      meta: {key: [study, variant]}
      column_types:
        study: varchar
        variant: varchar
        model: varchar
        without: varchar
        adding: varchar
        strata: varchar
        delta_fraction: double
        vessel_table: varchar
        interpolates: boolean
        rho: double
        iterations: integer
        tested_term: varchar
        response: varchar
        source: varchar
        description: varchar
    columns:
      - name: study
        description: '{{ doc("study") }}'
      - name: variant
        description: Its name.
      - name: model
        description: The model that it starts from, in study_terms.
      - name: without
        description: The terms that it drops, separated by spaces.
      - name: adding
        description: >
          Those that it adds: interactions, or terms of the model called extras.
      - name: strata
        description: The strata that its index sums, from variant_strata. Blank for the study's own.
      - name: delta_fraction
        description: δ as a fraction of the mean CPUE. Blank for the study's own.
      - name: vessel_table
        description: >
          required, if it needs vessel_characteristics; preferred, if it can go without them and the nozzle.
      - name: interpolates
        description: True to fill empty strata from the neighbouring years, whatever the setting.
      - name: rho
        description: The ρ of a bycatch correction. Blank for none.
      - name: iterations
        description: The refits after which that correction stops.
      - name: tested_term
        description: A term whose precision or significance is reported.
      - name: response
        description: A column to fit as it stands, in place of ln(CPUE + δ). Such a variant has no index.
      - name: source
        description: Where the thesis has it.
      - name: description
        description: The variant, in words.

  - name: forced_runs
    description: The attempts to force convergence (Glazer 1999, section 10.1).
    config:
      column_types:
        study: varchar
        rho: double
        free_iterations: integer
        fixed_iterations: integer
        freed_iterations: integer
    columns:
      - name: study
        description: '{{ doc("study") }}'
      - name: rho
        description: '{{ doc("assumed_rho") }}'
      - name: free_iterations
        description: The refits whose bycatch curves are averaged.
      - name: fixed_iterations
        description: The refits with the curve held at that average.
      - name: freed_iterations
        description: The refits after it is freed again.

  - name: thesis_results
    description: The figures that Glazer (1999) prints for each variant. Those of an iteration are its last.
    config:
      meta: {key: [study, variant, quantity]}
      column_types:
        study: varchar
        variant: varchar
        quantity: varchar
        printed_value: double
        source: varchar
    columns:
      - name: study
        description: '{{ doc("study") }}'
      - name: variant
        description: '{{ doc("study_variant") }}'
      - name: quantity
        description: A column of study_fits, r_squared_pct, or a or b of a reweighting.
      - name: printed_value
        description: The figure, in the quantity's unit.
      - name: source
        description: Where it is printed.

  - name: thesis_shallow_areas
    description: The West Coast's strata down to 200 m (Glazer 1999, Table 9).
    config:
      column_types:
        depth_band: varchar
        area: varchar
        area_nm2: double
    columns:
      - name: depth_band
        description: '{{ doc("depth_band") }}'
      - name: area
        description: '{{ doc("area") }}'
      - name: area_nm2
        description: '{{ doc("area_nm2") }}'

  - name: west_lobster_printed
    description: >
      West Coast rock lobster catches and trap CPUE, from Tables 43 to 47 of Glazer (1999), after van Zyl (1996).
      Area 4's bakkie rows are realigned by catch ÷ effort, which also gives its 290 t for 1988/89.
    config:
      meta: {key: [year, area]}
      column_types:
        year: integer
        area: varchar
        area_km2: double
        trap_kg_per_haul: double
        trap_t: double
        deck_boat_t: double
        bakkie_t: double
    columns:
      - name: year
        description: '{{ doc("study_year") }}'
      - name: area
        description: The fishing Area.
      - name: area_km2
        description: Its size, in square kilometres.
      - name: trap_kg_per_haul
        description: The traps' CPUE, in kg a trap hauled.
      - name: trap_t
        description: The traps' catch, in tonnes.
      - name: deck_boat_t
        description: That of deck-boats, in tonnes. Blank if none is printed.
      - name: bakkie_t
        description: That of bakkies, in tonnes.
