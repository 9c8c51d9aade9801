# Japan's type 3 rule for a stock with only catches, as in the Fisheries Research and Education Agency's package frasyr23.
name: japan_type_3
parameters: {first_year: 1995}
formula:
  recent_t: mean(catch, Y-4, Y-2)
  level: recent_t / highest(catch, first_year, Y-2)
  k: 2 + if(level >= 0.6, (0.6 - level) / (level - 1), 0)
  tac_t: recent_t * exp(-k * (level - 0.1))
