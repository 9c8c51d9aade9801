# Writes the SIMULATED shots, and R's answers for them, that test_random_effects.py reads.
# Run it from the project's root: Rscript tests/python/random_effects/make.R
source("verification/mixed_models.R")
folder <- "tests/python/random_effects"

set.seed(1)
count <- 500
shots <- data.frame(
  year = sample(2001:2005, count, TRUE), zone = sample(letters[1:4], count, TRUE),
  vessel = sample(sprintf("v%02d", 1:14), count, TRUE), depth = round(runif(count, -1, 1), 2),
  effort = round(runif(count, 1, 4), 1)
)
cells <- factor(paste(shots$year, shots$zone))
logs <- with(shots, rnorm(14, 0, 0.6)[factor(vessel)] + rnorm(20, 0, 0.45)[cells] + 0.3 * depth - 0.1 * (year - 2003))
means <- shots$effort * exp(logs)
shots$mass <- signif(rgamma(count, 3, 3 / means), 4)
shots$count <- rnbinom(count, size = 2.5, mu = 2 * means)
shots$patchy <- signif(rgamma(count, 2 * rpois(count, means^0.67 / 1.5), scale = 0.75 * means^0.33), 4)
shots <- shots[shots$year != 2003 | shots$zone != "b", ]
write.csv(shots, file.path(folder, "simulated_shots.csv"), row.names = FALSE, quote = FALSE)

shots <- transform(shots, zone = factor(zone), vessel = factor(vessel))
terms <- "year + zone + depth + (1 | vessel) + (1 | year:zone)"
grid <- expand.grid(zone = factor(letters[1:4]), year = factor(2001:2005), depth = 0, effort = 1, vessel = "new")
models <- list(
  lognormal = c("lognormal", "mass"), gamma = c("gamma", "mass"), negative_binomial = c("negative_binomial", "count"),
  tweedie = c("tweedie", "patchy"), presence = c("presence", "patchy"), positive = c("gamma", "patchy")
)
found <- lapply(names(models), function(name) {
  family <- models[[name]][1]
  rows <- transform(shots, catch = shots[[models[[name]][2]]])
  if (name == "positive") rows <- rows[rows$catch > 0, ]
  fit <- fit_mixed(rows, terms, family, reml = TRUE)
  # A new vessel, and a cell with no rows, have an effect of zero.
  linear <- predict(fit, grid, allow.new.levels = TRUE)
  cbind(model = name, rbind(
    answers(fit, family),
    data.frame(quantity = "linear", name = paste(grid$year, grid$zone), value = linear),
    data.frame(quantity = "log_likelihood", name = "full", value = logLik(fit_mixed(rows, terms, family, FALSE))[1])
  ))
})
write.csv(transform(do.call(rbind, found), value = signif(value, 9)), file.path(folder, "answers.csv"),
          row.names = FALSE, quote = FALSE)
