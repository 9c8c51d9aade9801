"""Maximum-likelihood fits of a design under one of statsmodels' families.

statsmodels needs the design written out. Above DENSE_LIMIT cells, the same scoring steps are taken with
statsmodels' family and the engine's cross-products, which reach the same maximum in a fraction of the memory.
"""

import gc
import warnings
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from scipy.linalg import LinAlgError, cholesky

from hake_omp.errors import UserError
from hake_omp.glm.design import Design
from hake_omp.glm.model import Floats
from hake_omp.glm.solver import Solver

DENSE_LIMIT = 1_000_000
MAX_ITERATIONS = 100
TOLERANCE = 1e-8
_NOT_CONVERGED = (
    f"The fit did not converge in {MAX_ITERATIONS} iterations. A few catches may be extreme, or a term may have "
    "too few rows. Drop a term, or group its levels."
)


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

    @property
    def engine(self) -> str:
        """statsmodels, or sparse for a design too large to write out."""
        return "statsmodels" if len(self.observed) * len(self.solver.kept) <= DENSE_LIMIT else "sparse"

    def means(self, family: Any, coefficients: Floats) -> Floats:
        """The fitted value of each row."""
        return family.fitted(self.design.times(coefficients) + self.offset)

    def information(self, family: Any, means: Floats) -> tuple[Design, Solver]:
        """The design under the working weights, and the solver of its expected information."""
        design = replace(self.design, weights=self.weights * family.weights(means))
        kept = self.solver.kept
        try:
            return design, replace(self.solver, lower=cholesky(design.cross_products[np.ix_(kept, kept)], lower=True))
        except (LinAlgError, ValueError):
            raise UserError(_NOT_CONVERGED) from None

    def maximise(self, family: Any, start: Floats | None = None) -> Floats:
        """The coefficients, with 0 for each redundant column."""
        # Whatever statsmodels or numpy would warn of ends in the error below.
        with warnings.catch_warnings(action="ignore"):
            found = (self._dense if self.engine == "statsmodels" else self._sparse)(family, start)
        if found is None:
            raise UserError(_NOT_CONVERGED)
        return found

    def _dense(self, family: Any, start: Floats | None) -> Floats | None:
        from statsmodels.genmod.generalized_linear_model import GLM

        kept = self.solver.kept
        matrix = self.design.dense(kept)
        # With every column on one scale, one tolerance suits every coefficient.
        scales = np.abs(matrix).max(axis=0)
        fitter = GLM(self.observed, matrix / scales, family, self.offset, var_weights=self.weights, hasconst=True)
        first = None if start is None else start[kept] * scales
        try:
            result = fitter.fit(first, MAX_ITERATIONS, tol=TOLERANCE, tol_criterion="params")
        except (LinAlgError, ValueError):
            return None
        # Each of statsmodels' iterations leaves copies of the matrix in reference cycles, which are seldom collected.
        gc.collect(1)
        coefficients = np.zeros(self.design.size)
        coefficients[kept] = result.params / scales
        return coefficients if result.converged else None

    def _sparse(self, family: Any, start: Floats | None) -> Floats | None:
        means = family.starting_mu(self.observed) if start is None else self.means(family, start)
        linear = family.predict(means) - self.offset
        for _ in range(MAX_ITERATIONS):
            design, solver = self.information(family, means)
            working = linear + family.link.deriv(means) * (self.observed - means)
            coefficients = solver.solve(design.transpose_times(working))
            previous, linear = linear, design.times(coefficients)
            if np.abs(linear - previous).max() < TOLERANCE:
                return coefficients
            means = family.fitted(linear + self.offset)
        return None
