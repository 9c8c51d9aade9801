"""The area-weighted index: Σ (exp(η) − δ) × weight over the strata, with its sampling error."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise
from statistics import NormalDist

import numpy as np
import pandas as pd

from hake_omp.lib.errors import listing
from hake_omp.lib.glm.least_squares import Fit
from hake_omp.lib.glm.model import Floats, Model
from hake_omp.lib.glm.prediction import Prediction, predict

COMBINED = "combined"
Z_95 = NormalDist().inv_cdf(0.975)


@dataclass(frozen=True, eq=False)
class Index:
    """`strata` has a row per time and stratum; `table` has a row per group and time.

    Both have `value` and `empty_reason`. `operator` turns the strata's own values into the table's, and
    `slopes` pairs each prediction behind them with d(value) / d(its linear predictor).
    """

    strata: pd.DataFrame
    table: pd.DataFrame
    operator: Floats
    slopes: Sequence[tuple[Prediction, Floats]]

    @cached_property
    def log_error(self) -> Floats:
        """R such that RR' is the covariance of ln(index), by the delta method. δ is taken as known."""
        parts = []
        for prediction, slope in self.slopes:
            combinations, shared_sd = prediction.error_model
            gradient = self.operator * np.nan_to_num(slope)
            parts.append(prediction.fit.solver.whiten(gradient @ combinations) * np.sqrt(prediction.fit.variance))
            parts.append(gradient.sum(axis=1, keepdims=True) * shared_sd)
        values = self.table.value.to_numpy()
        return np.hstack(parts) / np.where(values > 0, values, np.nan)[:, None]

    def with_intervals(self, log_error: Floats | None = None) -> pd.DataFrame:
        """The table with lognormal 95% intervals, for the index and for the index over its own mean.

        The second leaves out the error in the overall level, which no trend depends on. `log_error` replaces
        the index's own, which takes the rows as independent.
        """
        table, log_error = self.table.copy(), self.log_error if log_error is None else log_error
        positive = table.value.where(table.value >= 0)
        table["relative"] = positive / positive.groupby(table.group).transform("mean")
        for prefix, centre, error in (
            ("", table.value, log_error),
            ("relative_", table.relative, self.relative_error(log_error)),
        ):
            table[f"{prefix}log_se"] = se = np.sqrt((error**2).sum(axis=1))
            table[f"{prefix}lower"], table[f"{prefix}upper"] = (
                centre * np.exp(-Z_95 * se),
                centre * np.exp(Z_95 * se),
            )
        return table

    def relative_error(self, log_error: Floats) -> Floats:
        """Errors of ln(index), a column for each source, as errors of ln(index ÷ its mean)."""
        relative = np.full_like(log_error, np.nan)
        for _, rows in self.table[self.table.value > 0].groupby("group"):
            errors = log_error[rows.index]
            relative[rows.index] = errors - (rows.value / rows.value.sum()).to_numpy() @ errors
        return relative

    def series(self, group: str = COMBINED) -> pd.Series:
        """One group's index, by time."""
        rows = self.table[self.table.group == group]
        return rows.set_index(self.slopes[0][0].fit.model.time).value


def index(fit: Fit, interpolate: bool = False) -> Index:
    """The index of a log-linear fit, with no lognormal bias correction."""
    prediction = predict(fit)
    rates = np.exp(prediction.linear)
    return integrate(rates - fit.delta, [(prediction, rates)], interpolate)


def integrate(values: Floats, slopes: Sequence[tuple[Prediction, Floats]], interpolate: bool = False) -> Index:
    """Sum the strata's values by weight. One that is NaN empties its sums, unless it can be interpolated."""
    first = slopes[0][0]
    reasons = [next(filter(None, found), None) for found in zip(*(p.reasons for p, _ in slopes), strict=True)]
    reasons = [reason or "the chance of a catch cannot be estimated" for reason in reasons]
    return Index(*sum_strata(first.fit.model, first.grid, values, reasons, interpolate), slopes)


def sum_strata(
    model: Model, grid: pd.DataFrame, values: Floats, reasons: Sequence[str | None], interpolate: bool = False
) -> tuple[pd.DataFrame, pd.DataFrame, Floats]:
    """An Index's `strata`, `table` and `operator`, from a value for each row of times × the model's strata."""
    count = len(model.strata)
    times = grid[model.time].to_numpy()[::count]
    is_known = np.isfinite(values)

    fill = np.diag(is_known.astype(np.float64))
    if interpolate:
        for stratum in range(count):
            _fill_between(fill[stratum::count, stratum::count], times)
    is_filled = fill.any(axis=1)
    strata = grid.assign(
        value=np.where(is_filled, fill @ np.nan_to_num(values), np.nan),
        is_interpolated=is_filled & ~is_known,
        empty_reason=pd.Series(reasons, dtype=object).where(~is_filled, None),
    )

    weights = model.strata.weight.to_numpy(dtype=np.float64)
    members = {COMBINED: np.ones(count, dtype=bool)}
    if model.group:
        members |= {name: (model.strata[model.group] == name).to_numpy() for name in model.strata[model.group].unique()}
    sums = np.vstack([np.kron(np.eye(len(times)), weights * member) for member in members.values()])
    summed = sums != 0
    is_empty = (summed & ~is_filled).any(axis=1)
    table = pd.DataFrame(
        {
            "group": np.repeat(list(members), len(times)),
            model.time: np.tile(times, len(members)),
            "value": np.where(is_empty, np.nan, sums @ np.nan_to_num(strata.value.to_numpy())),
            "interpolated_strata": (summed & strata.is_interpolated.to_numpy()).sum(axis=1),
            "negative_strata": (summed & (strata.value < 0).to_numpy()).sum(axis=1),
            "empty_reason": [
                listing(dict.fromkeys(reasons[i] for i in np.flatnonzero(row).tolist()), limit=3) or None
                for row in summed & ~is_filled
            ],
        }
    )
    return strata, table, sums @ fill if interpolate else sums * is_known


def _fill_between(fill: Floats, times: np.ndarray) -> None:
    """Write linear interpolation into one stratum's square of the operator. It never extrapolates."""
    known = np.flatnonzero(np.diag(fill))
    for before, after in pairwise(known):
        for gap in range(before + 1, after):
            share = (times[gap] - times[before]) / (times[after] - times[before])
            fill[gap, before], fill[gap, after] = 1 - share, share
