# R's lm on the benchmark's rows. Arguments: the rows (CSV), the terms, and a file for the fitted values.
arguments <- commandArgs(trailingOnly = TRUE)
days <- read.csv(arguments[1], stringsAsFactors = TRUE)
days$year <- factor(days$year)
days$vessel_code <- factor(days$vessel_code)

seconds <- 0
fitted_values <- list()
for (species in c("paradoxus", "capensis")) {
  seconds <- seconds + system.time(fit <- lm(as.formula(paste(species, "~", arguments[2])), days))[["elapsed"]]
  fitted_values[[species]] <- fitted(fit)
  rm(fit)
}
write.csv(fitted_values, arguments[3], row.names = FALSE)
# The folder of Debian's BLAS says which one it is, and that changes lm's time severalfold.
cat(seconds, paste("R", getRversion(), "lm, with", basename(dirname(extSoftVersion()[["BLAS"]]))), sep = "\n")
