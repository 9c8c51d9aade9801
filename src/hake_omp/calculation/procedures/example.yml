# Your own procedure. Remove the "# " before the lines that you need: while all are comments, the file has no effect.
# The figures are invented. They are not those of any procedure in force.

# name: our_rule
# based_on: omp_2010                            # or omp_2006; it supplies whatever is left out
# adopted_year: 2022                            # reviews are counted from it

# parameters:                                   # masses in tonnes; limits as fractions
#   w: 0                                        # one value: 1 follows the trend alone, 0 the level alone
#   theta: 1
#   a_t: {paradoxus: 100000, capensis: 30000}   # by species
#   c_t: {2011: 50000, 2015: 0}                 # a schedule: linear between its years, and constant outside
#   b_t: {paradoxus: {2020: 60000, 2025: 50000}}
#   max_tac_t: 150000                           # the cap and the floor, applied after the limits on change
#   min_tac_t: 90000
#   # The others: lambda_up, lambda_down, target, p, max_increase, max_decrease, max_decrease_when_low, q_min, q_width

# fixed_tac_t: {2019: 140000}                   # by TAC year; it overrides the formula and every limit

# series:                                       # a weight of 0 drops one
#   west_cpue: {reference_years: [2010, 2012], weight: {paradoxus: 1, capensis: 0.5}}
#   south_survey: {lag_years: 1, slope_years: 6, level_years: 3}

# # A file beside this one can replace the procedure's rows of offshore_companies, cpue_thresholds,
# # stratum_areas, split_sizes, split_year_effects, split_longshore_effects or gear_factors:
# # tables:
# #   offshore_companies: our_companies.csv
