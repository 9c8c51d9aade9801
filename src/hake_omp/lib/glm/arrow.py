"""Solving equations whose matrix is shaped like an arrow: a row of blocks, joined by a border.

    H = [ B   C ]     B has a block for each year's field, or for each level of the largest random term.
        [ C'  D ]     The border holds everything else.

The blocks are independent or, for a random walk, each is linked only to the next.
Only the Schur complement D − C'B⁻¹C is dense. So the work is proportional to the blocks.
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
class BlockFactor:
    """L, where B = LL'. `roots` has the inverse of each diagonal block, and `links` any blocks just below those."""

    roots: Floats
    links: list[Floats]

    @classmethod
    def of(cls, matrix: sparse.csr_array, width: int) -> "BlockFactor":
        """The factor of B, whose blocks have this many columns."""
        if width == 1:
            if not (matrix.diagonal() > 0).all():
                raise LinAlgError
            return cls(matrix.diagonal()[:, None, None] ** -0.5, [])
        roots, links = np.empty((matrix.shape[0] // width, width, width)), list[Floats]()
        is_linked = matrix[width:, :width].nnz > 0
        for block in range(len(roots)):
            start, end = block * width, (block + 1) * width
            square = matrix[start:end, start:end].toarray()
            if is_linked and block:
                links.append(matrix[start:end, start - width : start] @ roots[block - 1].T)
                square -= links[-1] @ links[-1].T
            roots[block] = lapack.dtrtri(cholesky(square.T, lower=True, overwrite_a=True), lower=True)[0]
        return cls(roots, links)

    def whiten(self, rows: Floats) -> Floats:
        """L⁻¹ times these rows."""
        found = rows.reshape(*self.roots.shape[:2], rows.shape[1])
        if not self.links:
            return (self.roots @ found).reshape(rows.shape)
        parts = [self.roots[0] @ found[0]]
        for root, link, own in zip(self.roots[1:], self.links, found[1:], strict=True):
            parts.append(root @ (own - link @ parts[-1]))
        return np.vstack(parts)

    def solve(self, rows: Any) -> Any:
        """B⁻¹ times these rows, which can be sparse."""
        count, width, _ = self.roots.shape
        if width == 1:
            return sparse.diags_array(self.roots.ravel() ** 2) @ rows
        if not self.links:
            parts = [rows[i * width : (i + 1) * width].T @ own for i, own in enumerate(self.inverse_blocks)]
            return np.vstack([part.T for part in parts])
        found = self.whiten(rows.toarray() if sparse.issparse(rows) else rows).reshape(count, width, rows.shape[1])
        found[-1] = self.roots[-1].T @ found[-1]
        for block in reversed(range(count - 1)):
            found[block] = self.roots[block].T @ (found[block] - self.links[block].T @ found[block + 1])
        return found.reshape(rows.shape)

    @cached_property
    def inverse_blocks(self) -> list[Floats]:
        """Each block's rows of B⁻¹, in its own columns and in those of a linked next block (Takahashi's recursion)."""
        found = [root.T @ root for root in self.roots]
        for block in reversed(range(len(self.links))):
            carried = self.links[block] @ self.roots[block]
            with_next = -carried.T @ found[block + 1][:, : len(carried)]
            found[block] = np.hstack([found[block] - with_next @ carried, with_next])
        return found


@dataclass(frozen=True, eq=False)
class ArrowSolver(Solver):
    """`blocks` has a row of columns for each block, and `border` the other columns. `lower` is the border's factor.

    `factor` is L, and `moves` is B⁻¹C. It stays sparse if the blocks have one column each.
    `spread` is R such that RR' is a further covariance of the coefficients, from the error in other parameters.
    """

    blocks: Integers
    border: Integers
    factor: BlockFactor
    moves: Any
    spread: Floats

    @classmethod
    def of(cls, matrix: sparse.csr_array, blocks: Integers, border: Integers, null_space: Floats) -> "ArrowSolver":
        """Raises LinAlgError if the matrix is not positive definite in these columns."""
        inner = matrix[blocks.ravel()]
        factor = BlockFactor.of(inner[:, blocks.ravel()], blocks.shape[1])
        coupling = inner[:, border]
        moves = factor.solve(coupling)
        lower = cholesky(matrix[border][:, border].toarray() - coupling.T @ moves, lower=True)
        kept = np.sort(np.concatenate([blocks.ravel(), border]))
        return cls(kept, lower, null_space, blocks, border, factor, moves, np.zeros((matrix.shape[0], 0)))

    def leading(self, columns: int) -> "ArrowSolver":
        """The solver of the blocks and the first few columns of the border. It needs no new work."""
        border, lower = self.border[:columns], self.lower[:columns, :columns]
        kept = np.sort(np.concatenate([self.blocks.ravel(), border]))
        return replace(self, kept=kept, border=border, lower=lower, moves=self.moves[:, :columns])

    @property
    def log_determinant(self) -> float:
        """ln|H|."""
        return float(2 * (np.log(self.lower.diagonal()).sum() - np.log(self.factor.roots.diagonal(0, 1, 2)).sum()))

    def _forward(self, sides: Floats) -> tuple[Floats, Floats]:
        """For right sides in columns: the blocks' part; and the border's, with the blocks eliminated."""
        sides = np.pad(sides, ((0, len(self.spread) - len(sides)), (0, 0)))
        inner = sides[self.blocks.ravel()]
        return inner, sides[self.border] - self.moves.T @ inner

    def solve(self, right_side: Floats) -> Floats:
        """H⁻¹ times a vector, with 0 in the other columns."""
        inner, outer = self._forward(right_side[:, None])
        outer, solution = cho_solve((self.lower, True), outer), np.zeros(len(self.spread))
        solution[self.border] = outer[:, 0]
        solution[self.blocks.ravel()] = (self.factor.solve(inner) - self.moves @ outer)[:, 0]
        return solution[: len(right_side)]

    def whiten(self, combinations: Floats) -> Floats:
        """R such that RR' is the covariance of these combinations, which may leave out the last columns."""
        inner, outer = self._forward(combinations.T)
        further = combinations @ self.spread[: combinations.shape[1]]
        return np.hstack([self.factor.whiten(inner).T, solve_triangular(self.lower, outer, lower=True).T, further])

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
        """Entries of H⁻¹. Those between two blocks that are not linked are not kept, because nothing needs them."""
        table, places, in_table = self._selected_inverse
        rows, columns, width = places[rows], places[columns], self.blocks.shape[1]
        first, last = np.minimum(rows, columns), np.maximum(rows, columns)
        if self.factor.links:
            return table[first, in_table[last] + width * ((last < self.blocks.size) & (last // width > first // width))]
        return table[first, in_table[last]]

    @cached_property
    def _selected_inverse(self) -> tuple[Floats, Integers, Integers]:
        """A table with a row for each column of the blocks and of the border; each column's row; each row's column.

        A row has its entries with its own block, with a linked next block, with the border, and then a 0 for any other.
        """
        (count, width), inner, outer = self.blocks.shape, self.blocks.size, len(self.border)
        near = 2 * width if self.factor.links else width
        of_border = cho_solve((self.lower, True), np.eye(outer))
        table = np.zeros((inner + outer + 1, near + outer + 1))
        between, table[inner:-1, near:-1] = table[:inner, near:-1], of_border
        if width == 1:
            between[:] = self.moves @ -of_border
            table[:inner, 0] = self.factor.roots.ravel() ** 2 - self.moves.multiply(between).sum(axis=1)
        else:
            for block, own in enumerate(self.factor.inverse_blocks):
                rows, columns = (slice(block * width, block * width + size) for size in own.shape)
                # One time's rows touch only some of the border.
                touched = self.moves[columns].any(axis=0)
                moves = self.moves[columns].compress(touched, axis=1)
                between[rows] = moves[:width] @ -of_border[touched]
                table[rows, : own.shape[1]] = own - between[rows].compress(touched, axis=1) @ moves.T
        places = np.full(len(self.spread), len(table) - 1)
        places[np.concatenate([self.blocks.ravel(), self.border])] = np.arange(len(table) - 1)
        return table, places, np.concatenate([np.tile(np.arange(width), count), near + np.arange(outer + 1)])
