"""An abundance series as the assessment sees it, and the size and persistence of its errors."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd
from scipy.optimize import minimize_scalar

from hake_omp.calculation.tac.procedure import SeriesKey
from hake_omp.extras.trials.population import Array, History

Rules = Mapping[str, Any]
"""The row of the model trial_settings."""


@dataclass(frozen=True)
class Series:
    """One that is not fitted, such as the sum of two that are, is only simulated. `variances` are those of sampling."""

    name: str
    key: SeriesKey
    years: Array
    values: Array
    variances: Array
    is_fitted: bool

    @property
    def source(self) -> str:
        """cpue or survey."""
        return self.key[0]

    def errors(self, history: History, first_year: int, sd: float) -> tuple[Array, Array]:
        """ln q, in closed form, and the residuals on the log scale."""
        gaps = np.log(self.values)[:, None] - np.log(history.seen_by(self.source)[self.years - first_year])
        weights = 1 / (self.variances + sd**2)
        log_q = weights @ gaps / weights.sum()
        return log_q, gaps - log_q

    def best_sd(self, residuals: Array, rules: Rules) -> float:
        """The likeliest SD beyond that of sampling, but no less than the rules allow."""
        least = rules[f"min_{self.source}_sd"]
        if not self.variances.any():
            return max(least, float(np.sqrt(np.mean(residuals**2))))

        def cost(sd: float) -> float:
            return float(np.sum(np.log(self.variances + sd**2) + residuals**2 / (self.variances + sd**2)))

        return float(minimize_scalar(cost, bounds=(least, least + np.abs(residuals).max()), options={"xatol": 1e-7}).x)

    def autocorrelation(self, residuals: Array, rules: Rules) -> tuple[float, bool]:
        """ρ from the pairs of successive years, and whether too few pairs left it to be assumed. A survey has none."""
        if self.source != "cpue":
            return 0.0, False
        earlier = np.flatnonzero(np.diff(self.years) == 1)
        if len(earlier) < rules["min_rho_pairs"] or not residuals.any():
            return rules["assumed_rho"], True
        rho = np.mean(residuals[earlier] * residuals[earlier + 1]) / np.mean(residuals**2)
        return float(np.clip(rho, 0, rules["max_rho"])), False


def series_of(indices: pd.DataFrame) -> list[Series]:
    """From one species' rows of the model trial_indices."""
    found = []
    for name, rows in indices.sort_values("year").groupby("series"):
        first = rows.iloc[0]
        key = first.source, first.species, first.coast, None if pd.isna(first.season) else first.season
        columns = (rows[column].to_numpy() for column in ("year", "value", "variance"))
        found.append(Series(str(name), key, *columns, is_fitted=bool(first.is_fitted)))  # type: ignore[misc]
    return found
