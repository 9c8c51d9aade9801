# lme4 on the benchmark's rows, for paradoxus. Arguments: the rows (CSV), the terms, and a file for the fitted values.
arguments <- commandArgs(trailingOnly = TRUE)
days <- read.csv(arguments[1], stringsAsFactors = TRUE)
days$year <- factor(days$year)
days$vessel_code <- factor(days$vessel_code)

# Leaving out the derivatives at the optimum is lme4's own advice for large models.
control <- lme4::lmerControl(calc.derivs = FALSE)
formula <- as.formula(paste("paradoxus ~", arguments[2]))
seconds <- system.time(fit <- lme4::lmer(formula, days, control = control))[["elapsed"]]
write.csv(data.frame(paradoxus = fitted(fit)), arguments[3], row.names = FALSE)
cat(seconds, paste("lme4", packageVersion("lme4"), "with", basename(dirname(extSoftVersion()[["BLAS"]]))), sep = "\n")
