"""Solving equations whose matrix is shaped like an arrow: independent blocks, joined only by a border.

    H = [ B   C ]     B is block-diagonal: each year's field, or each level of the largest random term.
        [ C'  D ]     The border holds everything else.

With B = LL' and K = L⁻¹C, only the Schur complement D − K'K is dense. So the work is proportional to the blocks.
"""

from dataclasses import dataclass, replace
from functools import cached_property
from itertools import combinations_with_replacement
from typing import Any

import numpy as np
from scipy import sparse
from scipy.linalg import LinAlgError, cho_solve, cholesky, lapack, solve_triangular

from hake_omp.lib.glm.model import Floats, Integers
from hake_omp.lib.glm.solver import Solver


@dataclass(frozen=True, eq=False)
class ArrowSolver(Solver):
    """`blocks` has a row of columns for each block, and `border` the other columns. `lower` is the border's factor.

    `roots` has each block's L⁻¹, and `coupling` is K. It stays sparse if the blocks have one column each.
    `spread` is R such that RR' is a further covariance of the coefficients, from the error in other parameters.
    """

    blocks: Integers
    border: Integers
    roots: Floats
    coupling: Any
    spread: Floats

    @classmethod
    def of(cls, matrix: sparse.csr_array, blocks: Integers, border: Integers, null_space: Floats) -> "ArrowSolver":
        """Raises LinAlgError if the matrix is not positive definite in these columns."""
        inner, width = matrix[blocks.ravel()], blocks.shape[1]
        within, coupling = inner[:, blocks.ravel()].tocoo(), inner[:, border]
        squares = np.zeros((len(blocks), width, width))
        squares[within.row // width, within.row % width, within.col % width] = within.data
        roots = _inverse_roots(squares)
        coupling = _by_block(roots, coupling)
        lower = cholesky(matrix[border][:, border].toarray() - coupling.T @ coupling, lower=True)
        kept = np.sort(np.concatenate([blocks.ravel(), border]))
        return cls(kept, lower, null_space, blocks, border, roots, coupling, np.zeros((matrix.shape[0], 0)))

    def leading(self, columns: int) -> "ArrowSolver":
        """The solver of the blocks and the first few columns of the border. It needs no new work."""
        border, lower = self.border[:columns], self.lower[:columns, :columns]
        kept = np.sort(np.concatenate([self.blocks.ravel(), border]))
        return replace(self, kept=kept, border=border, lower=lower, coupling=self.coupling[:, :columns])

    @property
    def log_determinant(self) -> float:
        """ln|H|."""
        return float(2 * (np.log(self.lower.diagonal()).sum() - np.log(self.roots.diagonal(0, 1, 2)).sum()))

    def _forward(self, sides: Floats) -> tuple[Floats, Floats]:
        """For right sides in columns: the blocks' part, times L⁻¹; and the border's, with the blocks eliminated."""
        sides = np.pad(sides, ((0, len(self.spread) - len(sides)), (0, 0)))
        inner = _by_block(self.roots, sides[self.blocks.ravel()])
        return inner, sides[self.border] - self.coupling.T @ inner

    def solve(self, right_side: Floats) -> Floats:
        """H⁻¹ times a vector, with 0 in the other columns."""
        inner, outer = self._forward(right_side[:, None])
        outer, solution = cho_solve((self.lower, True), outer), np.zeros(len(self.spread))
        solution[self.border] = outer[:, 0]
        solution[self.blocks.ravel()] = _by_block(self.roots.transpose(0, 2, 1), inner - self.coupling @ outer)[:, 0]
        return solution[: len(right_side)]

    def whiten(self, combinations: Floats) -> Floats:
        """R such that RR' is the covariance of these combinations, which may leave out the last columns."""
        inner, outer = self._forward(combinations.T)
        further = combinations @ self.spread[: combinations.shape[1]]
        return np.hstack([inner.T, solve_triangular(self.lower, outer, lower=True).T, further])

    def variances(self, combinations: sparse.csr_array, less: Floats | None = None) -> Floats:
        """As for any solver, but no row may touch two blocks."""
        spread = self.spread[: combinations.shape[1]]
        less = np.zeros(len(spread)) if less is None else less
        moved = self.solve(less)
        own = self.row_variances(combinations) - 2 * combinations @ moved + less @ moved
        return np.maximum(own, 0) + ((combinations @ spread - less @ spread) ** 2).sum(axis=1)

    def row_variances(self, rows: sparse.csr_array) -> Floats:
        """x'H⁻¹x for each row x, which has only a few entries."""
        counts, total = np.diff(rows.indptr), np.zeros(rows.shape[0])
        entries = []
        for place in range(counts.max(initial=0)):
            at = np.minimum(rows.indptr[:-1] + place, rows.nnz - 1)
            entries.append((rows.indices[at], np.where(place < counts, rows.data[at], 0)))
        for one, other in combinations_with_replacement(entries, 2):
            total += (1 if one is other else 2) * one[1] * other[1] * self.inverse_at(one[0], other[0])
        return total

    def inverse_at(self, rows: Integers, columns: Integers) -> Floats:
        """Entries of H⁻¹. Those between two different blocks are not kept, because nothing needs them."""
        table, places, in_table = self._selected_inverse
        rows, columns = places[rows], places[columns]
        return table[np.minimum(rows, columns), in_table[np.maximum(rows, columns)]]

    @cached_property
    def _selected_inverse(self) -> tuple[Floats, Integers, Integers]:
        """A table with a row for each column of the blocks and of the border; each column's row; each row's column.

        A row has its entries with its own block, then those with the border, and then a 0 for any other column.
        """
        (count, width), outer = self.blocks.shape, len(self.border)
        of_border = cho_solve((self.lower, True), np.eye(outer))
        transposed = self.roots.transpose(0, 2, 1)
        moves = _by_block(transposed, self.coupling)
        between = -(moves @ of_border)
        table = np.zeros((count * width + outer + 1, width + outer + 1))
        if width == 1:
            within = self.roots[:, 0] ** 2 - moves.multiply(between).sum(axis=1)[:, None]
        else:
            shape = count, width, outer
            within = transposed @ self.roots - between.reshape(shape) @ moves.reshape(shape).transpose(0, 2, 1)
        table[: count * width, :-1] = np.hstack([within.reshape(-1, width), between])
        table[count * width : -1, width:-1] = of_border
        places = np.full(len(self.spread), len(table) - 1)
        places[np.concatenate([self.blocks.ravel(), self.border])] = np.arange(len(table) - 1)
        return table, places, np.concatenate([np.tile(np.arange(width), count), width + np.arange(outer + 1)])


def _inverse_roots(squares: Floats) -> Floats:
    if squares.shape[1] > 1:
        return np.array([lapack.dtrtri(cholesky(square, lower=True), lower=True)[0] for square in squares])
    if not (squares > 0).all():
        raise LinAlgError
    return squares**-0.5


def _by_block(matrices: Floats, rows: Any) -> Any:
    """A block-diagonal matrix times these rows."""
    if matrices.shape[1] == 1:
        return sparse.diags_array(matrices.ravel()) @ rows
    dense = rows.toarray() if sparse.issparse(rows) else rows
    return (matrices @ dense.reshape(*matrices.shape[:2], dense.shape[1])).reshape(dense.shape)
