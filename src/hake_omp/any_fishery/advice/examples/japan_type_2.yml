# Japan's type 2 rule for a stock with a CPUE series, as in the Fisheries Research and Education Agency's package frasyr23.
# Only the branch above a level of 0.56 is given. Below it, this file gives no advice.
name: japan_type_2
parameters: {first_year: 1995, gain: 0.5, target_level: 0.8, limit_level: 0.56}
formula:
  level: normal_cdf((value(cpue, Y-2) - mean(cpue, first_year, Y-2)) / sd(cpue, first_year, Y-2))
  tac_t: mean(catch, Y-6, Y-2) * step(level, limit_level, exp(gain * (level - target_level)))
