"""The Laplace approximation to the likelihood of a generalised model with random effects.

The coefficients that are integrated over are put at their mode, by Newton steps. The loss is then
    −ln L + (u'Qu − ln|Q|) ÷ 2 + ln|H| ÷ 2,
for random effects u with precision Q, where H is the curvature of the first two terms. Its slopes are exact.
"""

from dataclasses import dataclass, field, replace

import numpy as np
from scipy.linalg import solve_triangular

from hake_omp.lib.errors import UserError
from hake_omp.lib.glm.arrow import ArrowSolver
from hake_omp.lib.glm.likelihood import LEAST_GAIN, MAX_ITERATIONS, step_share
from hake_omp.lib.glm.model import Floats
from hake_omp.lib.glm.priors import Prior
from hake_omp.lib.glm.random_design import NOT_CONVERGED, RandomDesign
from hake_omp.lib.glm.row_errors import RowErrors
from hake_omp.lib.glm.variance_search import Loss, Optimum, Parameter, search

# The step in a family's own parameter by which the loss is differentiated.
_STEP = 1e-5
# Factorising H is most of the work. So the last factors serve for as long as each step's gain is below this share of
# the one before. A gain below _NO_GAIN is rounding.
_FAST_ENOUGH, _NO_GAIN = 0.03, 1e-18


@dataclass(eq=False)
class LaplaceLikelihood:
    """It integrates over the random columns, and if it `is_restricted` (REML) over the fixed ones too.

    `coefficients` holds the last mode, from which the next is sought, and the value of every other column.
    """

    random: RandomDesign
    errors: RowErrors
    offset: Floats
    is_restricted: bool
    coefficients: Floats
    _last_solver: ArrowSolver | None = field(default=None, init=False)

    def linear(self) -> Floats:
        """Each row's linear predictor."""
        return self.random.matrix @ self.coefficients + self.offset

    def find_mode(self, prior: Prior, shape: Floats) -> ArrowSolver:
        """Move `coefficients` to the mode, and return the solver of H there."""
        random, gain, is_close = self.random, np.inf, False
        for _ in range(MAX_ITERATIONS):
            linear = self.linear()
            rows = self.errors.derivatives(linear, shape)
            gradient = rows.score @ random.matrix - prior.precision @ self.coefficients
            step = self._last_solver.solve(gradient) if self._last_solver else 0 * gradient
            if is_close or not _NO_GAIN < step @ gradient < _FAST_ENOUGH * gain:
                whole = random.solver(random.cross_products(rows.curvature), prior)
                solver = self._last_solver = random.integrated(whole, self.is_restricted)
                step = solver.solve(gradient)
                if is_close or step @ gradient < _NO_GAIN:
                    return solver
                is_close = bool(step @ gradient < LEAST_GAIN)
            gain, bend = float(step @ gradient), float(step @ prior.precision @ step)
            if gain >= LEAST_GAIN:
                step *= step_share(
                    lambda at: self.errors.derivatives(at, shape).score, linear, random.matrix @ step, gain, bend
                )
            self.coefficients = self.coefficients + step
        raise UserError(NOT_CONVERGED)

    def determinant_slopes(self, solver: ArrowSolver, shape: Floats) -> tuple[Floats, Floats]:
        """Each row's x'H⁻¹x; and the slope of ln|H| ÷ 2 in each coefficient."""
        leverages = solver.row_variances(self.random.matrix)
        return leverages, leverages * self.errors.derivatives(
            self.linear(), shape
        ).curvature_slope / 2 @ self.random.matrix

    def loss(self, variances: Floats, others: Floats) -> tuple[Loss, Floats]:
        """With slopes in the variances, the range and the shape; and apart, the slope in each column not integrated."""
        matrix, (prior, shape) = self.random.matrix, self.random.prior(variances, others)
        solver = self.find_mode(prior, shape)
        linear, effects = self.linear(), self.coefficients
        rows = self.errors.derivatives(linear, shape)
        leverages, by_column = self.determinant_slopes(solver, shape)
        # A parameter moves the mode, and so ln|H|. `pull` turns a change in the mode's equations into that effect.
        pull = solver.solve(by_column)
        pull_by_row = matrix @ pull

        def part_with_shape(moved: Floats) -> float:
            own = self.errors.derivatives(linear, moved)
            of_determinant = float(leverages @ own.curvature / 2 + pull_by_row @ own.score)
            return of_determinant - self.errors.log_likelihood(linear, moved)

        of_prior = prior.slopes(lambda i, j: (effects[i] - 2 * pull[i]) * effects[j] + solver.inverse_at(i, j))
        of_shape = [
            (part_with_shape(shape + step) - part_with_shape(shape - step)) / (2 * _STEP)
            for step in _STEP * np.eye(len(shape))
        ]
        of_columns = by_column - (rows.score + rows.curvature * pull_by_row) @ matrix
        penalty = effects @ prior.precision @ effects - prior.log_determinant
        value = (penalty + solver.log_determinant) / 2 - self.errors.log_likelihood(linear, shape)
        return Loss(float(value), np.array([*of_prior, *of_shape]), effects), of_columns

    def maximise(self, start: Floats, others: list[Parameter], is_refit: bool = False) -> Optimum:
        """Over the variances and the others, and without REML over the fixed effects too. It ends at the optimum.

        A refit starts from the fixed effects in `coefficients`, and does not measure the parameters' errors.
        """
        random, count, earlier = self.random, len(others), self.coefficients
        prior, shape = random.prior(start, np.array([one.start for one in others]))
        joint = replace(self, is_restricted=True)
        solver = joint.find_mode(prior, shape)
        first = self.coefficients = joint.coefficients
        # The fixed effects are searched for in uncorrelated units of one standard error. They end the border.
        free = random.fixed.kept[: 0 if self.is_restricted else None]
        place = slice(len(solver.border) - len(free), None)
        root = solve_triangular(solver.lower[place, place], np.eye(len(free)), lower=True).T

        def loss_at(variances: Floats, rest: Floats) -> Loss:
            self.coefficients = self.coefficients.copy()
            self.coefficients[free] = first[free] + root @ rest[count:]
            loss, of_columns = self.loss(variances, rest[:count])
            return replace(loss, slopes=np.concatenate([loss.slopes, of_columns[free] @ root]))

        level_variances = random.level_variances(self.errors.derivatives(self.linear(), shape).curvature)
        of_fixed = (earlier - first)[free] @ solver.lower[place, place] if is_refit else np.zeros(len(free))
        others = [*others, *(Parameter(value, 1) for value in of_fixed)]
        best = search(loss_at, random, level_variances, start, others, with_spread=not is_refit)
        self.coefficients = best.loss.coefficients
        return replace(best, others=best.others[:count])
