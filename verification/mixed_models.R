# R's answers for a model with random intercepts: lme4's for the lognormal, and glmmTMB's for the other families.
# As a script, its arguments are the rows (CSV), the terms, the family, and a file for the answers.
# The rows have columns year, catch and effort.

fit_mixed <- function(rows, terms, family, reml) {
  rows$year <- factor(rows$year)
  if (family == "lognormal") {
    # lme4's default tolerances stop further from the optimum than the comparison allows.
    control <- lme4::lmerControl(optimizer = "bobyqa", optCtrl = list(rhoend = 1e-9))
    return(lme4::lmer(as.formula(paste("log(catch / effort) ~", terms)), rows, REML = reml, control = control))
  }
  errors <- switch(family, gamma = Gamma("log"), negative_binomial = glmmTMB::nbinom2(), tweedie = glmmTMB::tweedie(),
                   presence = binomial())
  left <- if (family == "presence") "as.numeric(catch > 0) ~" else "catch ~ offset(log(effort)) +"
  control <- glmmTMB::glmmTMBControl(optCtrl = list(iter.max = 1000, eval.max = 1000))
  glmmTMB::glmmTMB(as.formula(paste(left, terms)), rows, errors, REML = reml, control = control)
}

answers <- function(fit, family) {
  is_linear <- family == "lognormal"
  effects <- if (is_linear) coef(summary(fit)) else coef(summary(fit))$cond
  effects <- effects[startsWith(rownames(effects), "year"), , drop = FALSE]
  components <- if (is_linear) lme4::VarCorr(fit) else glmmTMB::VarCorr(fit)$cond
  sds <- sapply(components, function(one) attr(one, "stddev")[[1]])
  # The square root of the dispersion. glmmTMB's sigma is another quantity in each family.
  residual <- switch(family, negative_binomial = 1 / sqrt(sigma(fit)), tweedie = sqrt(sigma(fit)), presence = NULL,
                     sigma(fit))
  sds <- c(sds, residual = residual)
  years <- sub("year", "", rownames(effects))
  rbind(
    data.frame(quantity = "year_effect", name = years, value = effects[, 1]),
    data.frame(quantity = "year_effect_se", name = years, value = effects[, 2]),
    data.frame(quantity = "sd", name = names(sds), value = sds)
  )
}

if (sys.nframe() == 0) {
  arguments <- commandArgs(trailingOnly = TRUE)
  fit <- fit_mixed(read.csv(arguments[1], stringsAsFactors = TRUE), arguments[2], arguments[3], reml = TRUE)
  write.csv(answers(fit, arguments[3]), arguments[4], row.names = FALSE)
}
