"""The design matrix, held as one column number per row and term, and never written out."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property
from math import prod

import numpy as np
import pandas as pd

from hake_omp.errors import UserError
from hake_omp.glm.model import Floats, Integers, Model, Term

# The cross-products are dense: at this size they take 300 MB and about half a minute to factorise.
MAX_COLUMNS = 6000


@dataclass(frozen=True, eq=False)
class Block:
    """One term's columns. Each row has one entry in the block: `values` (1 if None) at column `codes`.

    `cells` holds each column's level of each factor. Columns with a factor's first level come last, so
    that they are the ones found redundant, as under treatment coding. `centre` was taken off `values`.
    """

    term: Term
    start: int
    codes: Integers
    cells: list[tuple[object, ...]]
    values: Floats | None = None
    centre: float = 0.0

    @property
    def size(self) -> int:
        """The number of columns."""
        return len(self.cells)

    @property
    def span(self) -> slice:
        """The block's columns within the design."""
        return slice(self.start, self.start + self.size)

    def times(self, coefficients: Floats) -> Floats:
        """This term's part of each row's linear predictor."""
        effects = coefficients[self.span][self.codes]
        return effects if self.values is None else effects * self.values


@dataclass(frozen=True, eq=False)
class Design:
    """The blocks of a model on one set of rows. `levels` holds each factor's levels, in order."""

    data: pd.DataFrame
    blocks: list[Block]
    levels: dict[str, list[object]]
    weights: Floats | None

    @property
    def size(self) -> int:
        """The number of columns, redundant ones included."""
        return self.blocks[-1].span.stop

    def block(self, term: str) -> Block:
        """The block of the named term."""
        return next(block for block in self.blocks if block.term.name == term)

    def first(self, terms: int) -> "Design":
        """The design of the intercept and the first few terms."""
        return replace(self, blocks=self.blocks[: terms + 1])

    def with_covariate(self, name: str, values: Floats) -> "Design":
        """The same rows with new values of one covariate, which is no spline. The factors are not coded again."""
        blocks = list(self.blocks)
        for i, block in enumerate(blocks):
            if name in dict(block.term.powers):
                new, centre = _term_values(
                    block.term, lambda c, power: (values if c == name else finite_column(self.data, c)) ** power
                )
                blocks[i] = replace(block, values=new, centre=centre)
        return replace(self, data=self.data.assign(**{name: values}), blocks=blocks)

    @cached_property
    def cross_products(self) -> Floats:
        """X'WX. For a pair of terms it is a table of counts or sums, made in one pass over the rows."""
        products = np.zeros((self.size, self.size))
        for i, left in enumerate(self.blocks):
            weighted = _product(left.values, self.weights)
            for right in self.blocks[i:]:
                sums = _crosstab(left, right, _product(weighted, right.values))
                products[left.span, right.span] = sums
                products[right.span, left.span] = sums.T
        return products

    def transpose_times(self, vector: Floats) -> Floats:
        """X'W times a vector."""
        weighted = _product(vector, self.weights)
        return np.concatenate([_sums(block, _product(weighted, block.values)) for block in self.blocks])

    def times(self, coefficients: Floats) -> Floats:
        """X times a vector of coefficients."""
        total = np.zeros(len(self.data))
        for block in self.blocks:
            total += block.times(coefficients)
        return total

    def dense(self, columns: Integers) -> Floats:
        """The given columns of X, written out for a fitter that needs them so."""
        places = np.full(self.size, -1)
        places[columns] = np.arange(len(columns))
        matrix = np.zeros((len(self.data), len(columns)))
        for block in self.blocks:
            place = places[block.start + block.codes]
            rows = np.flatnonzero(place >= 0)
            matrix[rows, place[rows]] = 1.0 if block.values is None else block.values[rows]
        return matrix


def build_design(model: Model, data: pd.DataFrame) -> Design:
    """Code the model's terms on these rows. Only the combinations of levels that occur get a column."""
    terms = model.parsed_terms()
    codes, levels = {}, {}
    for factor in dict.fromkeys(factor for term in terms for factor in term.factors):
        codes[factor], levels[factor] = _factorise(data[factor])

    blocks: list[Block] = []
    start = 0
    for term in terms:
        values, centre = _term_values(term, lambda c, power: model.raised(c, power, finite_column(data, c)))
        block_codes, cells = _cells([codes[f] for f in term.factors], [levels[f] for f in term.factors], len(data))
        blocks.append(Block(term, start, block_codes, cells, values, centre))
        start += len(cells)
        if start > MAX_COLUMNS:
            raise UserError(
                f"With {term.name} ({len(cells):,} levels) the model has more than {MAX_COLUMNS:,} columns, "
                "the limit. Group its levels, or make it a covariate."
            )
    return Design(data, blocks, levels, finite_column(data, model.weights) if model.weights else None)


def _term_values(term: Term, raised: Callable[[str, int], Floats]) -> tuple[Floats | None, float]:
    values = None
    for column, power in term.powers:
        values = _product(values, raised(column, power))
    if values is None or term.factors:
        return values, 0.0
    # Centring keeps a covariate far from zero, or its square, from passing for a constant.
    centre = float(values.mean()) if np.ptp(values) > 0 else float(values[0])
    return values - centre, centre


def finite_column(data: pd.DataFrame, name: str) -> Floats:
    """A numeric column, which may hold no missing or infinite value."""
    values = data[name].to_numpy(dtype=np.float64, na_value=np.nan)
    if not np.isfinite(values).all():
        raise UserError(f"{name} is missing or infinite in {(~np.isfinite(values)).sum():,} rows.")
    return values


def _factorise(column: pd.Series) -> tuple[Integers, list[object]]:
    codes, found = pd.factorize(column)
    if (codes < 0).any():
        raise UserError(f"{column.name} is missing in {(codes < 0).sum():,} rows.")
    # Levels are sorted by value, so that the reference level does not depend on the order of the rows.
    values = np.asarray(found.tolist())
    order = np.argsort(values)
    return np.argsort(order)[codes], values[order].tolist()


def _cells(codes: list[Integers], levels: list[list[object]], rows: int) -> tuple[Integers, list[tuple[object, ...]]]:
    if not codes:
        return np.zeros(rows, dtype=np.intp), [()]
    shape = [len(names) for names in levels]
    if prod(shape) > MAX_COLUMNS**2:
        raise UserError(f"An interaction of factors with {shape} levels is too large to fit.")
    flat = np.ravel_multi_index(codes, shape) if len(codes) > 1 else codes[0]
    present = np.flatnonzero(np.bincount(flat))
    parts = np.array(np.unravel_index(present, shape))
    order = np.argsort((parts == 0).any(axis=0), kind="stable")
    column_of = np.zeros(present[-1] + 1, dtype=np.intp)
    column_of[present[order]] = np.arange(len(present))
    cells = [tuple(names[i] for names, i in zip(levels, cell, strict=True)) for cell in parts.T[order]]
    return column_of[flat], cells


def _product(left: Floats | None, right: Floats | None) -> Floats | None:
    if left is None or right is None:
        return right if left is None else left
    return left * right


def _sums(block: Block, values: Floats | None) -> Floats:
    if block.size == 1:
        return np.array([len(block.codes) if values is None else values.sum()], dtype=np.float64)
    return np.bincount(block.codes, values, block.size).astype(np.float64)


def _crosstab(left: Block, right: Block, values: Floats | None) -> Floats:
    if left is right:
        return np.diag(_sums(left, values))
    if 1 in (left.size, right.size):
        return _sums(left if right.size == 1 else right, values).reshape(left.size, right.size)
    pairs = left.codes * right.size
    pairs += right.codes
    return np.bincount(pairs, values, left.size * right.size).reshape(left.size, right.size).astype(np.float64)
