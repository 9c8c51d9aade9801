# The papers' rules, for the lineage docs and for docs/auditor/rules.md. After a change, run
# `python -m hake_omp.runs.lineage.rules`.
#
#   says        The rule. It names its parameters, and leaves their values to the run.
#   rows        What comes in and what goes out, from `counts`.
#   parameters  A seed, a column of a seed, or a setting in run_info.
#   inputs      Optional input tables that come before the parameters, or add to them.
#   tests       Its main tests. A model's page also lists every test that reads the model.

rules:
  - name: Convert to real mass
    says: >-
      Each product's weighed mass is shared among the landing's drags, in proportion to their estimates of it, and is
      multiplied by the product's factor. From `first_dummy_drag_year`, a product that no drag has goes to the dummy drag.
    omp_2006: App. B
    omp_2010: B1
    models: [landing_products, converted_drags, converted_landings]
    rows: [products, converted_drags]
    parameters: [product_rules.first_dummy_drag_year]
    inputs: [product_codes]
    tests: [test_each_rule_of_the_conversion_by_hand, each_product_goes_where_its_rule_says, weighed_mass_is_accounted_for]

  - name: Hake beyond its categories
    says: If a drag's hake exceeds the sum of its categories by more than `rounding_kg`, the excess is ungraded hake.
    omp_2006: Table B1
    omp_2010: Table B1
    models: [drags_completed]
    rows: [drags_in_force, drags_in_force]
    parameters: [logbook_rules.rounding_kg]
    tests: [hake_beyond_rounding_is_ungraded]

  - name: Landing screens
    says: >-
      A landing is unmapped if its hake cannot be traced to sizes in its drags. It is then recovered or excluded, as
      `recovers_unmapped_landings` says. A procedure can also exclude a landing with too few drags, or with no hake.
    omp_2006: App. B, scenarios 1–4
    omp_2010: B1, exclusions 1–6
    models: [landing_screens]
    rows: [drags_in_force, drags_of_landings]
    parameters:
      - logbook_rules.recovers_unmapped_landings
      - logbook_rules.min_drags_per_landing
      - logbook_rules.excludes_landings_without_hake
    tests: [omp_2006_excludes_unmapped_landings, omp_2010_recovers_unmapped_landings, landings_and_drags_are_screened]

  - name: Depth filling, bands and areas
    says: >-
      A depth of 0, `unknown_depth_m` or blank becomes the mean known depth of that vessel's drags on that day. The coast
      is the Division's. Depth bands and latitude areas include their upper bound.
    omp_2006: App. B; A3
    omp_2010: B2; A3
    models: [drag_places]
    rows: [drags_in_force, drags_in_force]
    parameters: [logbook_rules.unknown_depth_m, divisions, depth_bands, fishing_areas]
    tests: [depths_are_filled_and_bands_include_their_upper_bound]

  - name: PQ, ungraded, broken, fillets
    says: >-
      PQ hake joins the large. A drag's ungraded hake is spread over its sizes, and the dummy drag's ungraded and broken
      hake over the drags. Fillets come last, in a fixed mix. A drag with ungraded hake but no sized hake is excluded.
    omp_2006: Eqs. B1–B5, A2
    omp_2010: B1, steps 7–10
    models: [drag_sizes]
    rows: [drags_of_landings, sized_drags]
    parameters: [fillet_mix]
    tests: [pq_ungraded_broken_and_fillets_are_allocated_in_order, landings_keep_their_hake, sizes_add_up]

  - name: Effort, grid, foreign vessels
    says: A drag is excluded if it has no effort or no depth, if its grid is above `max_grid`, or if its vessel is foreign.
    omp_2006: App. B
    omp_2010: B1, steps 11–12; B2
    models: [drag_sizes]
    parameters: [logbook_rules.max_grid, logbook_rules.first_foreign_vessel_code]
    tests: [a_drag_keeps_all_its_reasons, landings_and_drags_are_screened]

  - name: Recovery of landings
    says: >-
      A recovered landing's mass is shared among its drags. Each takes the size mix of the mapped drags of its year, depth
      band, area and quarter. With fewer than `min_donor_drags`, the areas are pooled, and then the quarters. If there are
      still too few, the drag is excluded.
    omp_2010: B1
    models: [recovery_mixes, drag_species]
    rows: [sized_drags, surviving_drags]
    parameters: [logbook_rules.min_donor_drags]
    tests: [a_size_mix_needs_five_donors_or_a_wider_pool, sizes_add_up]

  - name: Species split
    says: >-
      The share of capensis in each size is 1 ÷ (1 + exp(slope × (depth − midpoint))), and the rest is paradoxus. The
      midpoint is the size's shift, plus the effects of the year, the longshore bin and the season. A year outside the
      table takes the nearest year's effect.
    omp_2006: Eqs. A1–A3
    omp_2010: Eqs. A1–A2
    models: [split_curves, drag_species]
    rows: [sized_drags, surviving_drags]
    parameters: [split_sizes, split_year_effects, split_longshore_effects]
    tests:
      - a_year_outside_the_split_table_takes_the_nearest
      - species_split_at_the_midpoint_and_recovery_without_donors
      - sizes_add_up

  - name: Daily accumulation
    says: A vessel's catch and effort are summed over its surviving drags of the day, and their depths are averaged.
    omp_2006: App. B
    omp_2010: B2
    models: [day_totals]
    rows: [surviving_drags, days]
    tests:
      - the_four_reporting_styles_add_up_to_the_day
      - test_a_daily_tally_gives_the_same_day_as_drag_by_drag_reporting

  - name: Two-thirds majorities
    says: >-
      A day's Division, target and mesh are those of at least `majority_numerator` ÷ `majority_denominator` of its
      surviving drags. Exactly that share is a majority.
    omp_2006: App. B
    omp_2010: B2
    models: [day_totals]
    parameters: [logbook_rules.majority_numerator, logbook_rules.majority_denominator]
    tests: [exactly_two_thirds_is_a_majority, days_keep_the_two_thirds_rule]

  - name: Brown's Bank
    says: A south coast day on the bank is a west coast day, unless `coast_boundary` is `division`.
    omp_2006: A4
    omp_2010: A4
    models: [day_screens]
    parameters: [run_info.coast_boundary, browns_bank]
    tests: [browns_bank_is_on_the_west_coast, days_keep_their_limits]

  - name: Company, target, zero catch, effort
    says: >-
      A day is excluded if it has no majority Division on either coast, if a company is not on the list, if hake is not
      the majority target, if nothing was caught, or if its effort is above `max_effort_min`.
    omp_2006: App. B; Table B2
    omp_2010: B2, B3; Table B2
    models: [day_screens]
    rows: [days, screened_days]
    parameters: [effort_limits, offshore_companies]
    tests: [day_rules_at_their_limits, days_keep_their_limits]

  - name: 99% rule
    says: >-
      A day is excluded if its CPUE of hake, or of declared bycatch, is above the threshold of its year and coast. The
      threshold is the printed one. If there is none, or `quantile_source` is `computed`, it is the `outlier_quantile` of
      the days that pass the screens.
    omp_2006: Tables B3–B4
    omp_2010: B3; Tables B3–B4
    models: [outlier_thresholds, day_outliers]
    rows: [screened_days, ordinary_days]
    parameters: [logbook_rules.outlier_quantile, run_info.quantile_source, cpue_thresholds]
    tests: [thresholds_are_published_or_interpolated, a_day_on_the_threshold_stays, days_keep_the_99_percent_rule]

  - name: Sparse cells
    says: A cell of year, depth band and area is dropped if it has `max_sparse_cell_days` days or fewer.
    omp_2010: Glazer and Butterworth 2009, Table 4
    models: [day_cells, day_verdicts, vessel_days]
    rows: [ordinary_days, used_days]
    parameters: [logbook_rules.max_sparse_cell_days]
    tests: [a_cell_of_five_days_is_sparse, days_keep_their_limits]

  - name: The GLM
    says: >-
      Each species' ln(CPUE + δ) is fitted to the terms by least squares. δ is `delta_fraction` times its mean CPUE over
      the fitted days.
    omp_2006: Eqs. A4–A5
    omp_2010: Eqs. A3–A4
    models: [cpue_fit]
    rows: [used_days, predictions]
    parameters: [index_rules.delta_fraction, run_info.glm_engine, glm_terms]
    tests: [test_index_and_statistics_match_a_direct_fit, glm_fits_every_used_day]

  - name: Area integration
    says: >-
      A year's index is the sum over the strata of (exp(η) − δ) × A ÷ A_total. η is the GLM's prediction, and A is the
      stratum's area. Both coasts share one A_total. A stratum that cannot be estimated leaves the index empty, unless
      `empty_stratum` is `interpolate`.
    omp_2006: Eq. A6
    omp_2010: Eq. A5
    models: [index_strata, cpue_fit, cpue_index]
    rows: [predictions, cpue_values]
    parameters: [index_rules.area_set, run_info.empty_stratum, stratum_areas]
    inputs: [cpue_indices]
    tests: [index_is_the_sum_of_its_strata, test_a_replaced_fleet_is_not_estimable]

  - name: Valid hauls, swept area
    says: >-
      A valid haul lies in a stratum, has a swept area, and keeps to the limits on duration and speed, ends included. A
      value that is not given is not tested. These limits hold only for a survey that records paradoxus or capensis.
    omp_2010: App. C, step 1
    models: [survey_limits, haul_screens]
    rows: [hauls, valid_hauls]
    parameters:
      - survey_rules.min_duration_min
      - survey_rules.max_duration_min
      - survey_rules.min_speed_knots
      - survey_rules.max_speed_knots
    inputs: [haul_limits]
    tests: [only_a_hake_survey_has_the_hake_limits, valid_hauls_at_their_limits, valid_hauls_keep_their_limits]

  - name: Density
    says: >-
      A haul's density is its catch divided by its swept area. A haul with no row for a species caught none. A blank mass
      is unknown.
    omp_2010: App. C, step 2
    models: [haul_catches, haul_densities]
    rows: [valid_hauls, densities]
    tests: [no_row_is_zero_but_a_blank_is_unknown, only_valid_hauls_have_a_density, surveys_add_up]

  - name: Stratum biomass and SE
    says: >-
      A stratum's biomass is its mean density times its area, and its SE is that of the mean times the area. The hauls of
      one station are one sample. With one sample, the SE equals the biomass, unless `single_haul_variance` is `omit`.
    omp_2010: App. C, steps 3, 4, 6
    models: [stratum_biomass]
    rows: [densities, strata]
    parameters: [run_info.single_haul_variance, survey_depth_strata]
    inputs: [survey_strata]
    tests: [stratum_biomass_and_its_standard_error, surveys_add_up]

  - name: Coverage along the coast
    says: >-
      The TAC does not use a survey that covers less than `min_coverage` of the area, by its strata or by the 1° bands
      along its coast.
    omp_2010: App. C, Tables 1a and 1b
    models: [coast_bands, survey_index]
    rows: [surveys, complete_surveys]
    parameters: [survey_rules.min_coverage]
    tests: [test_an_aborted_survey_is_incomplete, surveys_add_up]

  - name: Totals, gear calibration
    says: >-
      A survey's biomass is the sum of its strata's, and its variance is the sum of theirs. The biomass is multiplied by
      its gear's factor. The TAC does not use a survey whose gear has none.
    omp_2006: Main text
    omp_2010: App. C, steps 5, 7
    models: [survey_totals, survey_index]
    rows: [strata, surveys]
    parameters: [gear_factors]
    inputs: [gear_calibration, survey_indices]
    tests: [coverage_calibration_and_supplied_surveys, test_noaa_dusky_rockfish, surveys_add_up]

  - name: Trend
    says: >-
      A series' slope is that of its logarithm on year, over `slope_years` years that end `lag_years` before the TAC year.
      A species' trend is the weighted mean of its slopes.
    omp_2006: Eq. 3
    omp_2010: Eqs. 4–5
    models: [tac_calculation]
    rows: [series_values, series]
    tests: [test_series_weights, published_results_are_reproduced]

  - name: Level
    says: >-
      A series' level is the mean of its last `level_years` years, divided by `theta` times the mean of its reference
      years. A species' level is the weighted mean of these.
    omp_2010: Eqs. 6–11
    models: [tac_calculation]
    tests: [test_a_level_uses_the_years_present]

  - name: Catch by species, schedules
    says: >-
      In the papers, a species' previous catch is changed in proportion to its trend minus its target. OMP-2010 blends
      this with a catch from the level. A schedule is a straight line between its years, and constant outside them.
    omp_2006: Eqs. 1, 2, 4
    omp_2010: Eqs. 1–2; Table 1
    models: [formula_terms, tac_calculation]
    parameters: [run_info.schedule_year]
    tests: [test_omp_2006_schedules, test_omp_2010_schedules_with_flat_indices, tac_follows_from_its_terms]

  - name: Penalty
    says: In OMP-2010, a level below `p` cuts the catch from the level by `c_t` times the square of the shortfall.
    omp_2010: Eq. 3
    models: [formula_terms, tac_calculation]
    tests: [test_omp_2010_falling_trend_and_a_level_with_no_penalty]

  - name: Limits
    says: >-
      In the papers, the sum of the two catches is kept within the limits on the change from the previous TAC. OMP-2010
      allows a larger decrease when the mean level is low.
    omp_2006: Eq. 5
    omp_2010: Eqs. 12–13
    models: [formula_terms, tac_calculation, tac_recommendation]
    rows: [species, tac]
    tests:
      - test_fixed_limits_apply_to_the_total_and_scale_the_species
      - test_omp_2010_allows_a_larger_cut_at_a_low_level

  - name: Missing surveys
    says: >-
      A survey series with too few values is left out, and the other weights are rescaled. That flags a review. So does
      the lack of more than `max_missing_estimates` of the latest estimates, or of `review_missed_years` years in both
      surveys.
    omp_2006: Main text
    omp_2010: Main text
    models: [tac_calculation]
    parameters: [procedures.min_slope_points, procedures.max_missing_estimates, procedures.review_missed_years]
    tests: [test_missing_surveys_and_the_review_flag]

  - name: Sensitivities
    says: The GLM is fitted again under each scenario. This does not change the TAC.
    omp_2010: Glazer and Butterworth 2009, eqs. 1–3
    models: [sensitivity_fit]
    tests: [test_each_scenario_matches_a_direct_fit]

  - name: Stratum weights
    says: The strata's weights in the index are given for comparison with the paper's.
    omp_2010: Glazer and Butterworth 2009, Table 5
    models: [stratum_weights]
    tests: [review_tables_keep_their_rules]

  - name: Indicators, discrepancy, metarule
    says: The latest indices are compared with the bounds that were projected for them.
    omp_2010: App. D, 1.2–1.3; Table E1
    models: [indicators, exceptional_circumstances]
    tests: [test_exceptional_circumstances]

  - name: Assessment, trials
    says: "`hake-omp trials` updates the assessment, and tries each candidate procedure."
    omp_2010: App. D, 1.2 and 2
    models: [assessment_fits, trial_statistics]
    tests: [test_haddons_published_fit_and_series, test_a_runs_indices_give_its_tac_in_the_annual_refresh]

  - name: Review schedule
    says: The reviews are counted from the year in which the procedure was adopted.
    omp_2010: App. D, 2.1
    models: [reviews_due]
    tests: [reviews_are_counted_from_adoption]

# What is counted, and its query of the tables that may be shared. A null is a count that is withheld.
counts:
  drags: [Drags in the files, select drags from logbook_counts]
  drags_in_force: [Drags that can be read and that no decision excludes, select drags_in_force from logbook_counts]
  drags_of_landings: [Drags whose landings pass the screens, select drags_of_landings from logbook_counts]
  sized_drags: [Drags that pass the rules for drags, select sized_drags from logbook_counts]
  surviving_drags: [Surviving drags, select surviving_drags from logbook_counts]
  days: [Vessel-days, select days from logbook_counts]
  screened_days: [Vessel-days that pass the screens, select screened_days from logbook_counts]
  ordinary_days: [Vessel-days within the thresholds, select ordinary_days from logbook_counts]
  used_days: [Vessel-days in the GLM, select used_days from logbook_counts]
  predictions: ["Predictions, by species, year and stratum", select count(*) from cpue_strata]
  cpue_values: ["CPUE values, by species, year and coast", select count(*) from cpue_index]
  products:
    - Estimates, by drag and product
    - select if(count(*) = 0, 0, sum(rows_read)) from input_files where table_name = 'drag_catches'
  converted_drags:
    - Drags in real mass
    - select if(exists(from input_files where table_name = 'drag_catches' and rows_read is distinct from 0), drags, '0')
      from logbook_counts
  hauls: [Hauls in the files, select count(*) from survey_haul_audit]
  valid_hauls: [Valid hauls, select count(*) from survey_haul_audit where is_valid]
  densities: ["Densities, by haul and species", "select coalesce(sum(hauls), 0)::bigint from survey_stratum_index"]
  strata: ["Estimates, by survey, species and stratum", select count(biomass_t) from survey_stratum_index]
  surveys: ["Estimates, by survey and species", select count(*) from survey_index]
  complete_surveys: [Estimates from complete surveys, select count(*) from survey_index where is_complete]
  series_values: [Index values in the series' recent years, "select coalesce(sum(years_used), 0)::bigint from tac_series"]
  series: ["Series, by species", select count(*) from tac_series]
  species: ["Catches, by species", select count(*) from tac_by_species]
  tac: [TAC, select count(*) from tac_recommendation]
