# ICES's index-ratio rule with three surveys. Each is divided by its own mean, and the three are averaged.
# Source: ICES's advice of 2015 on North Sea spotted ray (github.com/ices-taf/2015_rjm-347d). Use --year 2016.
# The data need the columns year, IBTS1, IBTS3, UKBTS3 and catch.
name: ices_spotted_ray
description: ICES's index-ratio rule. The recent catch is changed by the trend of three surveys, by at most 20%.

parameters:
  first: 1993   # the first year of the surveys' means
  lag: 2        # the last year of data is this many years before the year of the advice

formula:
  last: Y - lag
  mean_1: mean(IBTS1, first, last)
  mean_2: mean(IBTS3, first, last)
  mean_3: mean(UKBTS3, first, last)
  recent: (mean(IBTS1, last-1, last) / mean_1 + mean(IBTS3, last-1, last) / mean_2 + mean(UKBTS3, last-1, last) / mean_3) / 3
  earlier: (mean(IBTS1, last-6, last-2) / mean_1 + mean(IBTS3, last-6, last-2) / mean_2 + mean(UKBTS3, last-6, last-2) / mean_3) / 3
  ratio: recent / earlier
  recent_catch_t: mean(catch, last-2, last)
  tac_t: recent_catch_t * clamp(ratio, 0.8, 1.2)
