"""The index without a group of rows, from the whole fit and with no refit.

Deleting rows takes their cross-products A_g from A = X'X, and the coefficients move by −(A − A_g)⁻¹ X_g' e_g
(Belsley, Kuh and Welsch 1980). A group touches few columns, so Woodbury's identity makes that a small solve.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from hake_omp.lib.glm.design import finite_column
from hake_omp.lib.glm.indices import Index
from hake_omp.lib.glm.least_squares import Fit
from hake_omp.lib.glm.model import MEAN, Floats, Integers
from hake_omp.lib.glm.prediction import median_blocks

# The rows keep this weight, so that a level which only they have leaves the equations solvable.
_WEIGHT_LEFT = 1e-8


@dataclass(frozen=True)
class _Change:
    """For each group: the new coefficients, δ, and which columns have lost all their rows."""

    coefficients: Floats
    delta: Floats
    is_emptied: np.ndarray


def index_without(
    fits: Mapping[str, Fit], indices: Mapping[str, Index], groups: Sequence[Integers]
) -> dict[str, Floats]:
    """For each response, its index's values (rows) without each group of rows (columns). NaN if not estimable.

    The fits must be unweighted, and share one design.
    """
    changes = _changes(list(fits.values()), groups)
    return {
        name: _index(fit, indices[name], one, groups) for (name, fit), one in zip(fits.items(), changes, strict=True)
    }


def pull(fit: Fit, index: Index, gradient: Floats) -> Floats:
    """Roughly how far deleting each row moves `gradient` times the index's values: enough to rank the rows."""
    ((prediction, rates),) = index.slopes
    direction = (gradient @ index.operator * np.nan_to_num(rates)) @ prediction.combinations
    return -fit.residuals * fit.design.times(fit.solver.solve(direction))


def _changes(fits: Sequence[Fit], groups: Sequence[Integers]) -> list[_Change]:
    design, solver = fits[0].design, fits[0].solver
    whitened = solver.whiten(np.eye(design.size))
    inverse = whitened @ whitened.T
    totals = np.diag(design.cross_products)

    # δ follows the mean response, and ln(response + δ) follows δ: here to second order, as two more right sides.
    rates = [finite_column(design.data, fit.response) for fit in fits]
    sides = [s for f, r in zip(fits, rates, strict=True) for s in (f.y, 1 / (r + f.delta), -0.5 / (r + f.delta) ** 2)]
    solved = np.column_stack([solver.solve(design.transpose_times(side)) for side in sides])
    residuals = [side - design.times(solution) for side, solution in zip(sides, solved.T, strict=True)]

    without, is_emptied = np.empty((len(groups), *solved.shape)), np.empty((len(groups), design.size), dtype=bool)
    for number, rows in enumerate(groups):
        x = design.sparse(rows)
        touched = np.flatnonzero(np.bincount(x.indices))
        own = (x.T @ x).toarray()[np.ix_(touched, touched)]
        scores = (1 - _WEIGHT_LEFT) * (x.T @ np.column_stack([side[rows] for side in residuals]))[touched]
        small = np.eye(len(touched)) - (1 - _WEIGHT_LEFT) * own @ inverse[np.ix_(touched, touched)]
        without[number] = solved - inverse[:, touched] @ np.linalg.solve(small, scores)
        is_emptied[number] = False
        is_emptied[number, touched] = np.diag(own) >= totals[touched] * (1 - 1e-12)

    changes = []
    for number, (fit, values) in enumerate(zip(fits, rates, strict=True)):
        delta = np.full(len(groups), fit.delta)
        if fit.model.delta is None:
            delta = fit.model.delta_fraction * _means_without(values, groups)
        powers = (delta - fit.delta)[:, None] ** np.arange(3)
        coefficients = np.einsum("gcp,gp->gc", without[:, :, 3 * number : 3 * number + 3], powers)
        changes.append(_Change(coefficients, delta, is_emptied))
    return changes


def _means_without(values: Floats, groups: Sequence[Integers]) -> Floats:
    total = values.sum()
    left = np.array([len(values) - len(rows) for rows in groups], dtype=np.float64)
    return np.array([total - values[rows].sum() for rows in groups]) / np.where(left > 0, left, np.nan)


def _index(fit: Fit, index: Index, change: _Change, groups: Sequence[Integers]) -> Floats:
    ((prediction, _),) = index.slopes
    combinations, shift = prediction.combinations.copy(), np.zeros(len(groups))
    for block in median_blocks(fit):
        combinations[:, block.span] = 0
        columns = prediction.median_columns[block.term.name]
        effects = np.ma.masked_array(change.coefficients[:, columns], change.is_emptied[:, columns])
        shift += np.ma.median(effects, axis=1).filled(np.nan)  # type: ignore[no-untyped-call]
    for block in fit.design.blocks:
        if len(block.term.powers) == 1 and not block.term.factors:
            ((column, power),) = block.term.powers
            if fit.model.standard[column] == MEAN:
                values = finite_column(fit.design.data, column)
                moved = _means_without(values, groups) ** power - values.mean() ** power
                shift += change.coefficients[:, block.start] * moved

    values = np.exp(combinations @ change.coefficients.T + shift) - change.delta
    is_lost = (combinations != 0).astype(np.float64) @ change.is_emptied.T > 0
    is_unknown = (index.operator != 0).astype(np.float64) @ (is_lost | np.isnan(values)) > 0
    summed = index.operator @ np.nan_to_num(values)
    return np.where(is_unknown | index.table.value.isna().to_numpy()[:, None], np.nan, summed)
