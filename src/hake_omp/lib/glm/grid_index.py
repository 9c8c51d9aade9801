"""The index of a model with fields: the sum over a grid of each cell's density times its weight.

A density is a curved function f of the linear predictor η, so f at the effects' mode is too low. The epsilon method
(Thorson and Kristensen 2016) differentiates the Laplace approximation to get the mean. That derivative is
    f + f′ × (η's mean − its mode) + f″ × η's variance ÷ 2.
As in sdmTMB, the interval is lognormal about the corrected total, with the standard error of the uncorrected one.

A total also depends on where the mesh's vertices happen to fall. So with shifted meshes, the index is their mean,
and the variance between them is added to that of the first fit.
"""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd
from scipy import sparse
from scipy.special import expit

from hake_omp.lib.glm.field_checks import fit_values
from hake_omp.lib.glm.indices import COMBINED, Index
from hake_omp.lib.glm.mixed import LinearMixedFit, MixedFit
from hake_omp.lib.glm.model import Floats
from hake_omp.lib.glm.prediction import Prediction, predict

Limits = Callable[[pd.DataFrame], Floats]
"""For rows of times and cells: the chance of a catch where it is 0 or 1, and elsewhere NaN."""


@dataclass(frozen=True, eq=False)
class GridIndex(Index):
    """`strata` has a row for each time and cell, with its corrected density. `table` also has `uncorrected`.

    `fit_values` has a row for each mesh and part of the model, with what the named checks judge.
    """

    errors: Floats
    fit_values: pd.DataFrame

    @property
    def log_error(self) -> Floats:
        """R such that RR' is the covariance of ln(index)."""
        return self.errors


@dataclass(frozen=True)
class _OnGrid:
    """One part's linear predictor in each cell at one time: its rows of the design, its mode, skew and variance."""

    prediction: Prediction
    rows: sparse.csr_array
    linear: Floats
    skew: Floats
    variance: Floats

    @classmethod
    def of(cls, fit: MixedFit, grid: pd.DataFrame, weights: sparse.csr_array, time: object) -> "_OnGrid":
        standard = {name: held for name, held in fit.model.standard.items() if name not in grid}
        prediction = predict(replace(fit, model=replace(fit.model, strata=grid, times=(time,), standard=standard)))
        place = np.full(len(grid), fit.random.times.get_loc(time))
        rows = fit.random.with_fields(sparse.csr_array(prediction.combinations), weights, place)
        linear = np.where(np.isnan(prediction.linear), np.nan, rows @ fit.effects)
        if isinstance(fit, LinearMixedFit):
            # A total needs the mean of the lognormal, and not its median.
            linear += fit.scale * (1 if fit.design.weights is None else np.mean(1 / fit.design.weights)) / 2
        return cls(prediction, rows, linear, rows @ fit.skew, fit.scale * fit.integrated.row_variances(rows))

    def correction(self, slope: Floats, curvature: Floats) -> Floats:
        return np.where(slope == 0, 0, slope * self.skew + curvature * self.variance / 2)


def grid_index(main: MixedFit, presence: MixedFit | None, limits: Limits, plain: Index) -> GridIndex:
    """`plain` is the index without the fields. A delta model's density is the chance of a catch times the rate."""
    model, space = main.model, main.model.space
    assert space
    weights, all_cells = space.weights_at(space.grid), space.grid
    groups = {COMBINED: np.ones(len(all_cells), dtype=bool)}
    if model.group:
        groups |= {name: (all_cells[model.group] == name).to_numpy() for name in all_cells[model.group].unique()}

    cells, totals, gradients = [], [], []
    for time in main.random.times:
        is_own = (all_cells[model.time] == time).to_numpy() if model.time in all_cells else groups[COMBINED]
        grid = all_cells[is_own].drop(columns=model.time, errors="ignore")
        members = {name: member[is_own] for name, member in groups.items()}
        sums = np.array([grid.weight.to_numpy() * member for member in members.values()])
        parts = [_OnGrid.of(fit, grid, weights[is_own], time) for fit in (main, presence) if fit]
        chance = limits(parts[0].prediction.grid)
        chance = np.where(np.isnan(chance), expit(parts[1].linear) if presence else 1, chance)
        rates = np.where(chance == 0, 0, chance * np.exp(parts[0].linear))
        slopes = [rates, rates * (1 - chance)]
        curvatures = [rates, slopes[1] * (1 - 2 * chance)]
        corrected = rates - main.delta + sum(map(_OnGrid.correction, parts, slopes, curvatures))
        cells.append(parts[0].prediction.grid.assign(value=corrected))
        totals.append(_totals(members, sums, corrected, rates - main.delta, parts).assign(**{model.time: time}))
        gradients.append([sums * np.nan_to_num(slope) @ part.rows for part, slope in zip(parts, slopes, strict=False)])

    table = pd.concat(totals, ignore_index=True)
    fits = [fit for fit in (main, presence) if fit]
    errors = [
        fit.solver.whiten(np.vstack(own)) * np.sqrt(fit.variance) for fit, *own in zip(fits, *gradients, strict=True)
    ]
    log_errors = np.hstack(errors) / table.uncorrected.where(table.uncorrected > 0).to_numpy()[:, None]
    values = pd.DataFrame(map(fit_values, fits))
    return GridIndex(pd.concat(cells, ignore_index=True), table, plain.operator, plain.slopes, log_errors, values)


def mean_over_meshes(first: GridIndex, shifted: list[GridIndex]) -> GridIndex:
    """Its table also has `mesh_log_sd`, the SD of ln(index) between the meshes."""
    indices = [first, *shifted]
    means = {name: np.mean([one.table[name] for one in indices], axis=0) for name in ("value", "uncorrected")}
    logs = np.log(np.column_stack([one.table.value.where(one.table.value > 0) for one in indices]))
    between = (logs - logs.mean(axis=1, keepdims=True)) / np.sqrt(len(shifted))
    return replace(
        first,
        strata=first.strata.assign(value=np.mean([one.strata.value for one in indices], axis=0)),
        table=first.table.assign(**means, mesh_log_sd=np.linalg.norm(between, axis=1)),
        errors=np.hstack([first.errors, between]),
        fit_values=pd.concat([one.fit_values for one in indices]),
    )


def _totals(
    members: Mapping[str, np.ndarray], sums: Floats, corrected: Floats, uncorrected: Floats, parts: list[_OnGrid]
) -> pd.DataFrame:
    """A group's total is empty if any of its cells has no density."""
    reasons = []
    for member in members.values():
        unknown = np.flatnonzero(member & np.isnan(corrected))
        found = (part.prediction.reasons[cell] for cell in unknown for part in parts)
        reasons.append(next(filter(None, found), None))
    values = {name: sums @ np.nan_to_num(own) for name, own in (("value", corrected), ("uncorrected", uncorrected))}
    table = pd.DataFrame(values).where(pd.Series(reasons).isna(), axis=0)
    return table.assign(group=list(members), empty_reason=reasons, interpolated_strata=0, negative_strata=0)
