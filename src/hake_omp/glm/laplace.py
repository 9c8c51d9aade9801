"""The Laplace approximation to the likelihood of a generalised model with random intercepts.

The coefficients that are integrated over are put at their mode, by Newton steps. The loss is then
    −ln L + Σ (u² ÷ v + ln v) ÷ 2 + ln|H| ÷ 2,
for random effects u with variances v, where H is the curvature of the first two terms. Its slopes are exact.
"""

from dataclasses import dataclass, replace
from itertools import combinations_with_replacement

import numpy as np

from hake_omp.errors import UserError
from hake_omp.glm.design import Design
from hake_omp.glm.likelihood import LEAST_GAIN, MAX_ITERATIONS, step_share
from hake_omp.glm.model import Floats, Integers
from hake_omp.glm.random_design import NOT_CONVERGED, RandomDesign, inverse, log_determinant
from hake_omp.glm.row_errors import RowErrors
from hake_omp.glm.solver import Solver
from hake_omp.glm.variance_search import Loss

# The step in a family's own parameter by which the loss is differentiated.
_STEP = 1e-5


@dataclass(eq=False)
class LaplaceLikelihood:
    """It integrates over `columns`: the random ones, and for REML the fixed ones too.

    `coefficients` holds the last mode, from which the next is sought, and the value of every other column.
    """

    random: RandomDesign
    errors: RowErrors
    offset: Floats
    columns: Integers
    coefficients: Floats

    def linear(self) -> Floats:
        """Each row's linear predictor."""
        return self.random.design.times(self.coefficients) + self.offset

    def find_mode(self, variances: Floats, shape: Floats) -> Solver:
        """Move `coefficients` to the mode, and return the solver of H there."""
        design, precisions, gain = self.random.design, self.random.precisions(variances), np.inf
        for _ in range(MAX_ITERATIONS):
            linear = self.linear()
            rows = self.errors.derivatives(linear, shape)
            solver = self.random.solver(replace(design, weights=rows.curvature).cross_products, variances, self.columns)
            if gain < LEAST_GAIN:
                return solver
            gradient = design.transpose_times(rows.score) - precisions * self.coefficients
            step = solver.solve(gradient)
            gain, bend = float(step @ gradient), float(precisions @ step**2)
            if gain >= LEAST_GAIN:
                step *= step_share(
                    lambda at: self.errors.derivatives(at, shape).score, linear, design.times(step), gain, bend
                )
            self.coefficients = self.coefficients + step
        raise UserError(NOT_CONVERGED)

    def loss(self, variances: Floats, shape: Floats) -> tuple[Loss, Floats]:
        """With slopes in the variances and the shape; and apart, the slope in each column that is not integrated."""
        random, design = self.random, self.random.design
        solver = self.find_mode(variances, shape)
        linear, effects = self.linear(), self.coefficients
        rows = self.errors.derivatives(linear, shape)
        covariance = np.zeros((design.size, design.size))
        covariance[np.ix_(self.columns, self.columns)] = inverse(solver)
        leverages = _row_variances(design, covariance)
        # A parameter moves the mode, and so ln|H|. `pull` turns a change in the mode's equations into that effect.
        by_column = design.transpose_times(leverages * rows.curvature_slope / 2)
        pull = solver.solve(by_column)
        pull_by_row = design.times(pull)

        def part_with_shape(moved: Floats) -> float:
            own = self.errors.derivatives(linear, moved)
            of_determinant = float(leverages @ own.curvature / 2 + pull_by_row @ own.score)
            return of_determinant - self.errors.log_likelihood(linear, moved)

        squares = random.term_sums(effects**2 + covariance.diagonal() - 2 * pull * effects)
        of_variances = (random.sizes - squares / variances) / variances / 2
        of_shape = [
            (part_with_shape(shape + step) - part_with_shape(shape - step)) / (2 * _STEP)
            for step in _STEP * np.eye(len(shape))
        ]
        of_columns = by_column - design.transpose_times(rows.score + rows.curvature * pull_by_row)
        penalty = random.precisions(variances) @ effects**2 + random.sizes @ np.log(variances)
        value = (penalty + log_determinant(solver)) / 2 - self.errors.log_likelihood(linear, shape)
        return Loss(float(value), np.array([*of_variances, *of_shape]), effects), of_columns


def _row_variances(design: Design, covariance: Floats) -> Floats:
    """x'Cx for each row x of the design."""
    columns = [block.start + block.codes for block in design.blocks]
    values = [1.0 if block.values is None else block.values for block in design.blocks]
    total = np.zeros(len(design.data))
    for i, j in combinations_with_replacement(range(len(columns)), 2):
        total += (1 if i == j else 2) * covariance[columns[i], columns[j]] * values[i] * values[j]
    return total
