"""The likelihood of a linear model with random effects, as in Bates, Mächler, Bolker and Walker (2015).

The variances are ratios to the residual variance, which is profiled out. The cross-products are made only once.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy import sparse

from hake_omp.lib.glm.arrow import ArrowSolver
from hake_omp.lib.glm.model import Floats
from hake_omp.lib.glm.priors import Prior
from hake_omp.lib.glm.random_design import RandomDesign
from hake_omp.lib.glm.variance_search import Loss, Optimum, range_parameter, search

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
        return self.random.matrix.T @ (self._weights * self.y)

    @property
    def _freedom(self) -> int:
        return len(self.y) - len(self.random.fixed.kept) if self.is_restricted else len(self.y)

    @cached_property
    def _cross_products(self) -> sparse.csr_array:
        return self.random.cross_products(self._weights)

    def solver(self, prior: Prior) -> ArrowSolver:
        """That of all the coefficients."""
        return self.random.solver(self._cross_products, prior)

    def residual_variance(self, prior: Prior, coefficients: Floats) -> float:
        """The likeliest, at unit weight."""
        residuals = self.y - self.random.matrix @ coefficients
        return float(self._weights @ residuals**2 + coefficients @ prior.precision @ coefficients) / self._freedom

    def loss(self, ratios: Floats, others: Floats) -> Loss:
        """REML integrates over the fixed effects too, so its determinant is of every column."""
        prior, _ = self.random.prior(ratios, others)
        solver = self.solver(prior)
        effects, integrated = solver.solve(self._right_side), self.random.integrated(solver, self.is_restricted)
        variance = self.residual_variance(prior, effects)
        determinants = integrated.log_determinant - prior.log_determinant - np.log(self._weights).sum()
        return Loss(
            (self._freedom * (np.log(2 * np.pi * variance) + 1) + determinants) / 2,
            prior.slopes(lambda i, j: effects[i] * effects[j] / variance + integrated.inverse_at(i, j)),
            effects,
        )

    def maximise(self, start: Optimum | None = None) -> Optimum:
        """From an earlier optimum, if there is one. As in lme4, random intercepts alone take the variances as known."""
        random = self.random
        ratios = start.variances if start else np.full(len(random.terms), _FIRST_RATIO / self._weights.mean())
        others, with_spread = (
            range_parameter(random, start.others if start else None),
            bool(random.matern and not start),
        )
        return search(self.loss, random, random.level_variances(self._weights), ratios, others, with_spread)
