"""Solving rank-deficient normal equations, and saying what they can estimate."""

from dataclasses import dataclass

import numpy as np
from scipy import sparse
from scipy.linalg import cho_solve, solve_triangular

from hake_omp.lib.glm.model import Floats, Integers

# A column is redundant when the earlier ones explain all but this share of it. Rounding leaves about
# 1e-13 of a redundant column, and one row in ten million leaves 1e-7 of a real one.
REDUNDANT_SHARE = 1e-9
ESTIMABLE_TOLERANCE = 1e-6


@dataclass(frozen=True, eq=False)
class Solver:
    """X'WX = LL' on the `kept` columns. Each row of `null_space` is a change that leaves the fit as it is."""

    kept: Integers
    lower: Floats
    null_space: Floats

    @property
    def size(self) -> int:
        """The number of columns, redundant ones included."""
        return self.null_space.shape[1]

    def solve(self, right_side: Floats) -> Floats:
        """Coefficients from X'Wy, with 0 for each redundant column."""
        coefficients = np.zeros(self.size)
        coefficients[self.kept] = cho_solve((self.lower, True), right_side[self.kept], check_finite=False)
        return coefficients

    def whiten(self, combinations: Floats) -> Floats:
        """R such that RR' is the covariance of these combinations of coefficients, at unit variance."""
        return solve_triangular(self.lower, combinations[:, self.kept].T, lower=True, check_finite=False).T

    def variances(self, combinations: sparse.csr_array, less: Floats | None = None) -> Floats:
        """The variance of each combination of coefficients, less a combination that they share, at unit variance."""
        return (self.whiten(combinations.toarray() - (0 if less is None else less)) ** 2).sum(axis=1)

    def first(self, columns: int) -> "Solver":
        """The solver for the first few columns. It needs no new work, because they were taken in order."""
        rank = int(np.searchsorted(self.kept, columns))
        return Solver(self.kept[:rank], self.lower[:rank, :rank], self.null_space[: columns - rank, :columns])


def factorise(cross_products: Floats) -> Solver:
    """Cholesky factorisation that takes the columns in order and passes over the redundant ones.

    LAPACK's pivots by size, which would make the reference levels arbitrary and the terms unordered.
    """
    size = len(cross_products)
    factor = np.zeros((size, size))
    kept: list[int] = []
    redundant: list[int] = []
    for j in range(size):
        rank = len(kept)
        remainder = cross_products[j, j:] - factor[j:, :rank] @ factor[j, :rank]
        if remainder[0] > REDUNDANT_SHARE * cross_products[j, j]:
            factor[j:, rank] = remainder / np.sqrt(remainder[0])
            kept.append(j)
        else:
            redundant.append(j)

    lower = factor[kept, : len(kept)]
    null_space = np.zeros((len(redundant), size))
    null_space[:, kept] = -solve_triangular(lower, factor[redundant, : len(kept)].T, lower=True, trans="T").T
    null_space[np.arange(len(redundant)), redundant] = 1.0
    return Solver(np.array(kept, dtype=np.intp), lower, null_space)
