"""A design with random intercepts. Their columns follow the fixed ones, so one set of cross-products serves both.

A random term is a block whose coefficients are pulled towards zero: its precision is added to the diagonal of X'WX.
These are Henderson's (1975) equations. Their inverse is the covariance of the errors in all the coefficients, so
predictions and intervals follow as for any other fit.
"""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
import pandas as pd
from scipy.linalg import LinAlgError, cholesky, lapack

from hake_omp.errors import UserError
from hake_omp.glm.design import Block, Design, build_design
from hake_omp.glm.model import Floats, Integers, Model
from hake_omp.glm.prediction import grid_cells, prediction_grid
from hake_omp.glm.solver import REDUNDANT_SHARE, Solver, factorise

NOT_CONVERGED = "The fit with random effects did not converge. Remove a random term, or try another family."


@dataclass(frozen=True, eq=False)
class RandomDesign:
    """`random` are the last blocks of `design`, and `fixed` is the solver of the others alone."""

    design: Design
    random: list[Block]
    fixed: Solver

    @classmethod
    def of(cls, model: Model, data: pd.DataFrame) -> "RandomDesign":
        """A cell that the index needs, but that has no rows, gets a column too. Its effect is then 0 ± the SD."""
        design = build_design(replace(model, terms=model.all_terms), data)
        grid, blocks = prediction_grid(model, design), design.blocks[: len(model.terms) + 1]
        width = blocks[-1].span.stop
        for block in design.blocks[len(blocks) :]:
            needed = grid_cells(model, design, grid, block.term) if block.term.name in model.random_in_index else []
            cells = list(dict.fromkeys([*block.cells, *needed]))
            blocks.append(replace(block, start=blocks[-1].span.stop, cells=cells))
        design = replace(design, blocks=blocks)
        return cls(design, blocks[len(model.terms) + 1 :], factorise(design.cross_products[:width, :width]))

    @cached_property
    def random_columns(self) -> Integers:
        """The columns of every random term."""
        return np.arange(self.fixed.size, self.design.size)

    @cached_property
    def columns(self) -> Integers:
        """The fixed columns that are not redundant, and then the random ones."""
        return np.concatenate([self.fixed.kept, self.random_columns])

    @cached_property
    def sizes(self) -> Integers:
        """The number of columns of each random term."""
        return np.array([block.size for block in self.random])

    def term_sums(self, values: Floats) -> Floats:
        """The sum over each random term, of values that end with one for each random column."""
        return np.add.reduceat(values[-len(self.random_columns) :], np.cumsum(self.sizes) - self.sizes)

    def precisions(self, variances: Floats) -> Floats:
        """For every column: 1 ÷ its term's variance, or 0 if it is fixed."""
        return np.concatenate([np.zeros(self.fixed.size), np.repeat(1 / variances, self.sizes)])

    def solver(self, cross_products: Floats, variances: Floats, columns: Integers) -> Solver:
        """The solver of Henderson's equations in these columns."""
        matrix = cross_products[np.ix_(columns, columns)]
        matrix[np.diag_indices(len(columns))] += self.precisions(variances)[columns]
        try:
            lower = cholesky(matrix, lower=True, overwrite_a=True)
        except (LinAlgError, ValueError):
            raise UserError(NOT_CONVERGED) from None
        return Solver(columns, lower, np.pad(self.fixed.null_space, ((0, 0), (0, len(self.random_columns)))))

    def level_variances(self, weights: Floats | None) -> Floats:
        """For each random term, the sampling variance of the effect of a level with an average amount of data."""
        total = len(self.design.data) if weights is None else weights.sum()
        return np.array([len(np.unique(block.columns)) / total for block in self.random])

    @cached_property
    def unidentified(self) -> dict[str, str]:
        """Each random term whose variance the data cannot show, with the reason."""
        products, found = self.design.cross_products, {}
        for i, block in enumerate(self.random):
            own, levels = products[block.span, block.span].trace(), len(np.unique(block.columns))
            explained = (self.fixed.whiten(products[block.span, : self.fixed.size]) ** 2).sum()
            if levels == 1:
                found[block.term.name] = "it has only one level"
            elif own - explained < REDUNDANT_SHARE * own:
                found[block.term.name] = "the fixed terms already give each of its levels an effect"
            elif levels == len(self.design.data):
                found[block.term.name] = "each of its levels has only one row"
            for earlier in self.random[:i]:
                if np.count_nonzero(products[block.span, earlier.span]) == levels == len(np.unique(earlier.columns)):
                    found.setdefault(block.term.name, f"it groups the rows just as {earlier.term.name} does")
        return found


def inverse(solver: Solver) -> Floats:
    """The inverse of the solver's matrix, in its kept columns."""
    lower, _ = lapack.dpotri(solver.lower, lower=True)
    return lower + np.tril(lower, -1).T


def log_determinant(solver: Solver) -> float:
    """That of the solver's matrix."""
    return float(2 * np.log(solver.lower.diagonal()).sum())
