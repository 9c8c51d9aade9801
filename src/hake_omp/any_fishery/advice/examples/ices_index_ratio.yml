# ICES's index-ratio rule ("two over five"), for a stock with one index of biomass.
# Source: ICES's advice of 2015 on North Sea spotted ray (github.com/ices-taf/2015_rjm-347d).
# The data need the columns year, index and catch.
name: ices_index_ratio
description: ICES's index-ratio rule. The recent catch is changed by the trend of the index, by at most 20%.

parameters:
  lag: 2   # the last year of data is this many years before the year of the advice

formula:
  last: Y - lag
  ratio: mean(index, last-1, last) / mean(index, last-6, last-2)
  recent_catch_t: mean(catch, last-2, last)
  tac_t: recent_catch_t * clamp(ratio, 0.8, 1.2)
