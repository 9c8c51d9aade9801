"""The likelihood of a linear model with random intercepts, as in Bates, Mächler, Bolker and Walker (2015).

The variances are ratios to the residual variance, which is profiled out. The cross-products are made only once.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from hake_omp.glm.model import Floats
from hake_omp.glm.random_design import RandomDesign, inverse, log_determinant
from hake_omp.glm.solver import Solver
from hake_omp.glm.variance_search import Loss, Optimum, search

# The search starts with each random SD at half the residual SD.
_FIRST_RATIO = 0.25


@dataclass(frozen=True, eq=False)
class LinearLikelihood:
    """REML if `is_restricted`, and otherwise the full likelihood."""

    random: RandomDesign
    y: Floats
    is_restricted: bool

    @cached_property
    def _weights(self) -> Floats:
        weights = self.random.design.weights
        return np.ones(len(self.y)) if weights is None else weights

    @cached_property
    def _right_side(self) -> Floats:
        return self.random.design.transpose_times(self.y)

    @property
    def _freedom(self) -> int:
        return len(self.y) - len(self.random.fixed.kept) if self.is_restricted else len(self.y)

    def solver(self, ratios: Floats) -> Solver:
        """That of all the coefficients."""
        return self.random.solver(self.random.design.cross_products, ratios, self.random.columns)

    def residual_variance(self, ratios: Floats, coefficients: Floats) -> float:
        """The likeliest, at unit weight."""
        residuals = self.y - self.random.design.times(coefficients)
        return float(self._weights @ residuals**2 + self.random.precisions(ratios) @ coefficients**2) / self._freedom

    def loss(self, ratios: Floats, _: Floats) -> Loss:
        """REML integrates over the fixed effects too, so its determinant is of every column."""
        random, integrated = self.random, self.solver(ratios)
        coefficients = integrated.solve(self._right_side)
        if not self.is_restricted:
            integrated = random.solver(random.design.cross_products, ratios, random.random_columns)
        variance = self.residual_variance(ratios, coefficients)
        determinants = log_determinant(integrated) + random.sizes @ np.log(ratios) - np.log(self._weights).sum()
        squares = random.term_sums(coefficients**2) / variance + random.term_sums(inverse(integrated).diagonal())
        return Loss(
            (self._freedom * (np.log(2 * np.pi * variance) + 1) + determinants) / 2,
            (random.sizes - squares / ratios) / ratios / 2,
            coefficients,
        )

    def maximise(self, start: Floats | None = None) -> Optimum:
        """From these ratios, if they are given."""
        if start is None:
            start = np.full(len(self.random.random), _FIRST_RATIO / self._weights.mean())
        return search(self.loss, self.random, self.random.level_variances(self._weights), start, [], with_spread=False)
