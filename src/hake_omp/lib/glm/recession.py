"""Directions in which the coefficients can grow without end while the likelihood only rises (Geyer 2009).

Such a direction leaves some rows as they are, and takes every other row towards the outcome that it had. Those other
rows are separated. A linear programme finds them, as in Correia, Guimarães and Zylkin (2019).
"""

from dataclasses import dataclass, replace

import numpy as np
from scipy import sparse
from scipy.linalg import LinAlgError, cholesky
from scipy.optimize import linprog, nnls
from scipy.special import expit

from hake_omp.lib.glm.design import Design
from hake_omp.lib.glm.model import Flags, Floats, Integers
from hake_omp.lib.glm.solver import ESTIMABLE_TOLERANCE, Solver, factorise

# A sound logit settles in under ten Newton steps. Each step moves a separated row's logit on by about 1 or more.
_NEWTON_STEPS, _SETTLED, _NEARLY_CERTAIN = 30, 1e-3, 7.0
# This keeps the information positive definite as the separated rows' weights vanish.
_LEAST_WEIGHT = 1e-9
_DECIMALS = 9


@dataclass(frozen=True, eq=False)
class Cone:
    """`directions` leave the fixed rows as they are. `moves` says how they move each kind of free row to its outcome.

    `kind_of` gives each free row's kind. `rank` is that of the fixed rows' design.
    """

    directions: Floats
    moves: Floats
    kind_of: np.ndarray
    rank: int

    @classmethod
    def of(cls, design: Design, is_caught: Flags, is_fixed: Flags, is_free: Flags) -> "Cone":
        """Rows that are neither fixed nor free play no part."""
        solver = _solver_of(design, is_fixed)
        rows = np.flatnonzero(is_free)
        moves = (design.sparse(rows) @ solver.null_space.T) * np.where(is_caught[rows], 1, -1)[:, None]
        moves[np.abs(moves) < ESTIMABLE_TOLERANCE] = 0
        # With every direction on one scale, one tolerance suits a covariate in any unit.
        scales = np.abs(moves).max(axis=0, initial=0)
        scales[scales == 0] = 1
        return cls(solver.null_space / scales[:, None], *_distinct_rows(moves / scales), len(solver.kept))

    def separated(self) -> Flags:
        """The free rows that one direction can move to their outcomes, with none moved away from its own."""
        if not self.moves.any():
            return np.zeros(len(self.kind_of), dtype=bool)
        count, size = self.moves.shape
        # Maximise the sum of min(move, 1). A direction can be stretched, so each term ends at 0 or 1.
        best = linprog(
            np.concatenate([np.zeros(size), -np.ones(count)]),
            A_ub=sparse.hstack([sparse.csr_array(-self.moves), sparse.eye_array(count)]),
            b_ub=np.zeros(count),
            bounds=[(None, None)] * size + [(0, 1)] * count,
        )
        return (best.x[size:] > 0.5)[self.kind_of] if best.success else np.zeros(len(self.kind_of), dtype=bool)

    def limits(self, combinations: Floats) -> Floats:
        """1 or 0 for a prediction that rises, or falls, in every such direction. Otherwise NaN.

        By Farkas's lemma it rises in all of them if it is a sum of the free rows' moves, with no negative weight.
        """
        along = combinations @ self.directions.T
        along[np.abs(along) < ESTIMABLE_TOLERANCE] = 0
        kinds, kind_of = _distinct_rows(along)
        found = np.full(len(kinds), np.nan)
        for i in np.flatnonzero(kinds.any(axis=1)).tolist():
            for limit, target in ((1, kinds[i]), (0, -kinds[i])):
                if nnls(self.moves.T, target)[1] < ESTIMABLE_TOLERANCE:
                    found[i] = limit
                    break
        return found[kind_of]


def nearly_certain(design: Design, is_caught: Flags, among: Flags) -> Flags:
    """The rows that a logit fits almost exactly, if it does not settle. Only they can be separated.

    This keeps the linear programme small, and spares most data from it.
    """
    solver, logits = _solver_of(design, among), np.zeros(len(among))
    for _ in range(_NEWTON_STEPS):
        chances = expit(logits)
        weights = np.maximum(chances * (1 - chances), _LEAST_WEIGHT) * among
        information = replace(design, weights=weights).cross_products[np.ix_(solver.kept, solver.kept)]
        try:
            solver = replace(solver, lower=cholesky(information, lower=True))
        except LinAlgError:
            break
        step = design.times(solver.solve(design.transpose_times((is_caught - chances) * among))) * among
        logits += step
        if np.abs(step).max() < _SETTLED:
            return np.zeros(len(among), dtype=bool)
    return among & (np.where(is_caught, logits, -logits) > _NEARLY_CERTAIN)


def _distinct_rows(matrix: Floats) -> tuple[Floats, Integers]:
    """The rows that differ after rounding, and each row's place among them. Columns of zeros need no sorting."""
    rounded = matrix.round(_DECIMALS) + 0.0
    _, first, places = np.unique(rounded[:, rounded.any(axis=0)], axis=0, return_index=True, return_inverse=True)
    return rounded[first], places.ravel()


def _solver_of(design: Design, rows: Flags) -> Solver:
    return factorise(replace(design, weights=rows.astype(np.float64)).cross_products)
