# ICES's rfb rule, for a stock with an index of biomass and the mean length of its catch.
# Source: ICES's advice for 2025 on plaice in divisions 7.h-k (github.com/ices-advice/2024_ple.27.7h-k).
# The data need the columns year, advice, index and mean_length.
name: ices_rfb
description: ICES's rfb rule. Last year's advice is changed by the trend of the index, the mean length and the stock's size.

parameters:
  # These three values belong to that plaice stock. Replace them with your stock's.
  target_length: 278.75   # the mean length expected at MSY, in the unit of mean_length
  lowest_year: 2005       # the year of the lowest index, from which the trigger is set
  multiplier: 0.95

formula:
  previous_t: value(advice, Y-1)
  r: mean(index, Y-3, Y-2) / mean(index, Y-6, Y-4)
  f: value(mean_length, Y-2) / target_length
  trigger: 1.4 * value(index, lowest_year)
  b: min(1, value(index, Y-2) / trigger)
  unconstrained_t: previous_t * r * f * b * multiplier
  # The limits, +20% and -30%, apply only while the index is at or above the trigger.
  tac_t: if(b < 1, unconstrained_t, clamp(unconstrained_t, 0.7 * previous_t, 1.2 * previous_t))
