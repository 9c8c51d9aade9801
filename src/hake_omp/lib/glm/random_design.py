"""A design with random effects. Its columns are the fixed ones, then the random intercepts, and then the fields.

A random term's coefficients are pulled towards zero: its precision is added to X'WX. These are Henderson's (1975)
equations. Their inverse is the covariance of the errors in all the coefficients, so predictions and intervals follow as
for any other fit.
"""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
import pandas as pd
from scipy import sparse
from scipy.linalg import LinAlgError

from hake_omp.lib.errors import UserError
from hake_omp.lib.glm.arrow import ArrowSolver
from hake_omp.lib.glm.design import MAX_COLUMNS, Design, build_design
from hake_omp.lib.glm.model import RANDOM_WALK, Floats, Integers, Model
from hake_omp.lib.glm.prediction import grid_cells, prediction_grid
from hake_omp.lib.glm.priors import Matern, Prior, RandomTerm
from hake_omp.lib.glm.solver import REDUNDANT_SHARE, Solver, factorise

NOT_CONVERGED = "The fit with random effects did not converge. Remove a random term, or try another family."
SPACE = "space"


@dataclass(frozen=True, eq=False)
class RandomDesign:
    """`design` has the fixed terms and the random intercepts, and `fixed` is the solver of the fixed terms alone."""

    model: Model
    design: Design
    fixed: Solver

    @classmethod
    def of(cls, model: Model, data: pd.DataFrame, fixed: Solver) -> "RandomDesign":
        """A cell that the index needs, but that has no rows, gets a column too. Its effect is then 0 ± the SD."""
        design = build_design(replace(model, terms=model.all_terms), data, most_columns=np.inf)
        grid, blocks = prediction_grid(model, design), design.blocks[: len(model.terms) + 1]
        for block in design.blocks[len(blocks) :]:
            needed = grid_cells(model, design, grid, block.term) if block.term.name in model.random_in_index else []
            cells = list(dict.fromkeys([*block.cells, *needed]))
            blocks.append(replace(block, start=blocks[-1].span.stop, cells=cells))
        found = cls(model, replace(design, blocks=blocks), fixed)
        if len(found.border) > MAX_COLUMNS:
            raise UserError(
                f"Besides {found._inner.name}, the model has more than {MAX_COLUMNS:,} columns, the limit. "
                "Remove a term, or group its levels."
            )
        return found

    @cached_property
    def times(self) -> pd.Index:
        """Those that have a field of their own."""
        return pd.Index(prediction_grid(self.model, self.design)[self.model.time].unique())

    @cached_property
    def terms(self) -> list[RandomTerm]:
        """The random intercepts; the field of all times; and the fields of each time."""
        blocks = self.design.blocks[len(self.model.terms) + 1 :]
        terms = [RandomTerm(one.term.name, one.start, one.size, len(np.unique(one.columns))) for one in blocks]
        if self.model.space:
            start, vertices, count = self.design.size, len(self.model.space.mesh.vertices), len(self.times)
            terms.append(RandomTerm(SPACE, start, vertices, vertices, 1))
            size = count * vertices
            steps = tuple(np.diff(self.times).tolist()) if self.model.space.between_times == RANDOM_WALK else ()
            terms.append(RandomTerm(f"{self.model.time}:{SPACE}", start + vertices, size, size, count, steps))
        return terms

    @property
    def size(self) -> int:
        """The number of columns, those of the fields included."""
        return self.terms[-1].start + self.terms[-1].size

    def with_fields(self, rows: sparse.csr_array, weights: sparse.csr_array, times: Integers) -> sparse.csr_array:
        """Rows of the design, with the columns of the fields. `times` has each row's place among the times."""
        columns = weights.indices + np.repeat(times, np.diff(weights.indptr)) * weights.shape[1]
        of_times = sparse.csr_array((weights.data, columns, weights.indptr), (rows.shape[0], self.terms[-1].size))
        return sparse.hstack([rows, weights, of_times], format="csr")

    @cached_property
    def matrix(self) -> sparse.csr_array:
        """X."""
        data = self.design.data
        rows = self.design.sparse(np.arange(len(data)))
        if not self.model.space:
            return rows
        return self.with_fields(rows, self.model.space.weights_at(data), self.times.get_indexer(data[self.model.time]))

    @cached_property
    def _transposed(self) -> sparse.csr_array:
        return self.matrix.T.tocsr()

    def cross_products(self, weights: Floats) -> sparse.csr_array:
        """X'WX."""
        rows = self._transposed
        return (
            sparse.csr_array((rows.data * weights[rows.indices], rows.indices, rows.indptr), rows.shape) @ self.matrix
        )

    @cached_property
    def matern(self) -> Matern | None:
        """That of the fields, if there are any."""
        return Matern(self.model.space.mesh) if self.model.space else None

    def prior(self, variances: Floats, others: Floats) -> tuple[Prior, Floats]:
        """With fields, the first of the other parameters is ln(range). The rest are returned."""
        count = int(self.matern is not None)
        return Prior(self.terms, self.matern, variances, others[:count]), others[count:]

    @cached_property
    def _inner(self) -> RandomTerm:
        """The term whose levels are the solver's blocks."""
        return self.terms[-1] if self.matern else max(self.terms, key=lambda term: term.size)

    @cached_property
    def border(self) -> Integers:
        """The columns of the other random terms, and then the fixed ones that are not redundant."""
        others = [one.start + np.arange(one.size) for one in self.terms if one is not self._inner]
        return np.concatenate([*others, self.fixed.kept])

    def solver(self, cross_products: sparse.csr_array, prior: Prior) -> ArrowSolver:
        """The solver of Henderson's equations."""
        inner, null_space = self._inner, self.fixed.null_space
        blocks = (inner.start + np.arange(inner.size)).reshape(inner.fields or inner.size, -1)
        null_space = np.pad(null_space, ((0, 0), (0, self.design.size - self.fixed.size)))
        try:
            return ArrowSolver.of(cross_products + prior.precision, blocks, self.border, null_space)
        except (LinAlgError, ValueError):
            raise UserError(NOT_CONVERGED) from None

    def integrated(self, solver: ArrowSolver, is_restricted: bool) -> ArrowSolver:
        """The solver of the columns that the likelihood integrates over. Only REML includes the fixed ones."""
        return solver if is_restricted else solver.leading(len(self.border) - len(self.fixed.kept))

    def level_variances(self, weights: Floats) -> Floats:
        """For each random term, the sampling variance of the effect of a level with an average amount of data."""
        return np.array([term.levels / weights.sum() for term in self.terms])

    @cached_property
    def unidentified(self) -> dict[str, str]:
        """Each random term whose variance the data cannot show, with the reason."""
        products, found = self.cross_products(np.ones(len(self.design.data))), {}
        width, intercepts = self.fixed.size, [term for term in self.terms if not term.fields]
        fixed = factorise(products[:width, :width].toarray())
        for i, term in enumerate(intercepts):
            rows = products[term.start : term.start + term.size]
            explained = (fixed.whiten(rows[:, :width].toarray()) ** 2).sum()
            if term.levels == 1:
                found[term.name] = "it has only one level"
            elif 1 - explained / len(self.design.data) < REDUNDANT_SHARE:
                found[term.name] = "the fixed terms already give each of its levels an effect"
            elif term.levels == len(self.design.data):
                found[term.name] = "each of its levels has only one row"
            for earlier in intercepts[:i]:
                if rows[:, earlier.start : earlier.start + earlier.size].nnz == term.levels == earlier.levels:
                    found.setdefault(term.name, f"it groups the rows just as {earlier.name} does")
        if self.matern and len(self.times) == 1:
            found[self.terms[-1].name] = "there is only one year"
        return found
