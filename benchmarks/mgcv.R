# mgcv's nearest model to the cod's: a smooth surface for all years, and one for each year with a shared smoothness.
# Its argument is the folder of tows.csv and grid.csv. The bases are smaller than the mesh, which favours mgcv.
suppressMessages(library(mgcv))
folder <- commandArgs(trailingOnly = TRUE)[1]
tows <- read.csv(file.path(folder, "tows.csv"))
tows$year <- factor(tows$year)
cells <- merge(read.csv(file.path(folder, "grid.csv")), data.frame(year = unique(tows$year)))

seconds <- system.time({
  fit <- bam(density ~ year + s(X, Y, k = 100) + s(X, Y, by = year, k = 50, id = 1), tw(), tows, discrete = TRUE)
  totals <- tapply(predict(fit, cells, type = "response") * cells$size, cells$year, sum)
})[["elapsed"]]
cat(seconds, paste("mgcv", packageVersion("mgcv")), sep = "\n")
