"""Maximum-likelihood fits of a design under one of statsmodels' families.

statsmodels' own fitter needs the design written out. These scoring steps use the engine's cross-products instead.
"""

import warnings
from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from scipy.linalg import LinAlgError, cholesky

from hake_omp.lib.errors import UserError
from hake_omp.lib.glm.design import Design
from hake_omp.lib.glm.model import Floats
from hake_omp.lib.glm.solver import Solver

MAX_ITERATIONS = 100
TOLERANCE = 1e-8
# The step in the linear predictor by which a score is differentiated.
_STEP = 1e-5
# A Newton step's gain is the square of its length in standard errors. After one this small, the maximum is reached.
LEAST_GAIN = 1e-10
_NOT_CONVERGED = (
    f"The fit did not converge in {MAX_ITERATIONS} iterations. A few catches may be extreme, or a term may have "
    "too few rows. Drop a term, or group its levels."
)


def step_share(
    scores: Callable[[Floats], Floats], linear: Floats, change: Floats, gain: float, bend: float = 0
) -> float:
    """The share of a Newton step to take: it is halved for as long as it goes well past the maximum along its line.

    The step changes the linear predictor by `change`. `gain` is the slope along it at the start, and `bend` the
    curvature that a penalty adds.
    """
    share, at_start = 1.0, scores(linear) @ change
    for _ in range(MAX_ITERATIONS):
        with np.errstate(all="ignore"):
            slope = gain + scores(linear + share * change) @ change - at_start - share * bend
        if slope > -gain / 2:
            break
        share /= 2
    return share


@dataclass(frozen=True, eq=False)
class Likelihood:
    """`observed` on a design, whose `solver` says which columns are not redundant."""

    design: Design
    solver: Solver
    observed: Floats
    offset: Floats

    @property
    def weights(self) -> Floats:
        """The prior weight of each row."""
        return np.ones(len(self.observed)) if self.design.weights is None else self.design.weights

    def means(self, family: Any, coefficients: Floats) -> Floats:
        """The fitted value of each row."""
        return family.fitted(self.design.times(coefficients) + self.offset)

    def information(self, family: Any, means: Floats) -> tuple[Design, Solver]:
        """The design under the working weights, and the solver of its expected information."""
        return self._weighted(family.weights(means))

    def _weighted(self, curvatures: Floats) -> tuple[Design, Solver]:
        design = replace(self.design, weights=self.weights * curvatures)
        kept = self.solver.kept
        try:
            return design, replace(self.solver, lower=cholesky(design.cross_products[np.ix_(kept, kept)], lower=True))
        except (LinAlgError, ValueError):
            raise UserError(_NOT_CONVERGED) from None

    def maximise(self, family: Any, start: Floats | None = None) -> Floats:
        """The coefficients, with 0 for each redundant column."""
        # Whatever statsmodels or numpy would warn of ends in the error below.
        with warnings.catch_warnings(action="ignore"):
            found = self._scoring(family, start)
            if found is None:
                found = self._newton(family)
        if found is None:
            raise UserError(_NOT_CONVERGED)
        return found

    def _scoring(self, family: Any, start: Floats | None) -> Floats | None:
        means = family.starting_mu(self.observed) if start is None else self.means(family, start)
        linear = family.predict(means) - self.offset
        for _ in range(MAX_ITERATIONS):
            try:
                design, solver = self.information(family, means)
            except UserError:
                return None
            working = linear + family.link.deriv(means) * (self.observed - means)
            coefficients = solver.solve(design.transpose_times(working))
            previous, linear = linear, design.times(coefficients)
            change = np.abs(linear - previous)
            # Rows with a tiny mean have a tiny weight, and rounding alone keeps their predictors from settling.
            is_only_rounding = change.max() < _STEP and np.average(change, weights=design.weights) < TOLERANCE / 100
            if change.max() < TOLERANCE or is_only_rounding:
                return coefficients
            means = family.fitted(linear + self.offset)
        return None

    def _newton(self, family: Any) -> Floats | None:
        """Scoring can circle for ever when a few catches are far above their means. Short Newton steps do not."""

        def scores(linear: Floats) -> Floats:
            means = family.fitted(linear)
            return (self.observed - means) / (family.variance(means) * family.link.deriv(means))

        # Another family's fit is a poor start: it can give a real catch a mean of nearly zero.
        first = family.predict(family.starting_mu(self.observed)) - self.offset
        coefficients = self.solver.solve(self.design.transpose_times(first))
        for _ in range(MAX_ITERATIONS):
            linear = self.design.times(coefficients) + self.offset
            design, solver = self._weighted((scores(linear - _STEP) - scores(linear + _STEP)) / (2 * _STEP))
            gradient = self.design.transpose_times(scores(linear))
            step = solver.solve(gradient)
            if (gain := float(step @ gradient)) < LEAST_GAIN:
                return coefficients + step
            coefficients += step * step_share(lambda at: self.weights * scores(at), linear, design.times(step), gain)
        return None
