"""The design matrix, held as one column number per row and term, and never written out.

Rows that agree in all the factors of few levels form a group. The terms made of those factors alone are held, and
summed, by group, so that one pass over the rows serves them all.
"""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import combinations_with_replacement
from math import prod

import numpy as np
import pandas as pd
from scipy import sparse

from hake_omp.lib.errors import UserError
from hake_omp.lib.glm.model import Floats, Integers, Model, Term

# The cross-products are dense: at this size they take 300 MB and about half a minute to factorise.
MAX_COLUMNS = 6000
# A table of the groups against the columns of any other term has at most this many entries.
_MAX_TABLE = 2**23


@dataclass(frozen=True, eq=False)
class Block:
    """One term's columns. Each row has one entry in the block: `values` (1 if None) at column `codes`.

    `cells` holds each column's level of each factor. Columns with a factor's first level come last, so
    that they are the ones found redundant, as under treatment coding. `centre` was taken off `values`.
    `columns` has an entry for each row or, if `groups` gives each row's group, for each group.
    """

    term: Term
    start: int
    columns: Integers
    cells: list[tuple[object, ...]]
    groups: Integers | None = None
    values: Floats | None = None
    centre: float = 0.0

    @property
    def codes(self) -> Integers:
        """Each row's column."""
        return self.columns if self.groups is None else self.columns[self.groups]

    def codes_of(self, rows: Integers) -> Integers:
        """These rows' columns."""
        return self.columns[rows if self.groups is None else self.groups[rows]]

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
        if self.size == 1 and self.values is not None:
            return coefficients[self.start] * self.values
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
    def _parts(self) -> tuple[Block, list[Block], list[Block]]:
        """The groups as a block with a column each; the blocks that are held by group; and the others."""
        intercept = self.blocks[0]
        groups = Block(intercept.term, 0, np.asarray(intercept.groups), [()] * len(intercept.columns))
        return groups, [b for b in self.blocks if b.groups is not None], [b for b in self.blocks if b.groups is None]

    @cached_property
    def cross_products(self) -> Floats:
        """X'WX. For a pair of terms it is a table of counts or sums, made in one pass over the rows or the groups."""
        groups, grouped, others = self._parts
        products, totals = np.zeros((self.size, self.size)), _sums(groups, self.weights)

        def enter(left: Block, right: Block, sums: Floats) -> None:
            products[left.span, right.span], products[right.span, left.span] = sums, sums.T

        for left, right in combinations_with_replacement(grouped, 2):
            enter(left, right, _crosstab(left, right, totals))
        for i, left in enumerate(others):
            weighted = _product(left.values, self.weights)
            for right in others[i:]:
                enter(left, right, _crosstab(left, right, _product(weighted, right.values)))
            by_group = _crosstab(groups, left, weighted)
            for right in grouped:
                enter(right, left, _add_rows(by_group, right))
        return products

    def transpose_times(self, vector: Floats) -> Floats:
        """X'W times a vector."""
        weighted = _product(vector, self.weights)
        totals = _sums(self._parts[0], weighted)
        return np.concatenate(
            [_sums(b, _product(weighted, b.values) if b.groups is None else totals) for b in self.blocks]
        )

    def times(self, coefficients: Floats) -> Floats:
        """X times a vector of coefficients."""
        groups, grouped, others = self._parts
        total = np.sum([coefficients[block.span][block.columns] for block in grouped], axis=0)[groups.columns]
        for block in others:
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

    def sparse(self, rows: Integers, width: int | None = None) -> sparse.csr_array:
        """The given rows of X, with empty columns up to `width`."""
        columns = np.column_stack([block.start + block.codes_of(rows) for block in self.blocks])
        values = np.column_stack([np.ones(len(rows)) if b.values is None else b.values[rows] for b in self.blocks])
        starts = np.arange(len(rows) + 1) * len(self.blocks)
        return sparse.csr_array((values.ravel(), columns.ravel(), starts), (len(rows), width or self.size))


def build_design(model: Model, data: pd.DataFrame, most_columns: float = MAX_COLUMNS) -> Design:
    """Code the model's terms on these rows. Only the combinations of levels that occur get a column."""
    terms = model.parsed_terms()
    codes, levels = {}, {}
    for factor in dict.fromkeys(factor for term in terms for factor in term.factors):
        codes[factor], levels[factor] = _factorise(data[factor])

    groups, group_codes = _groups(terms, codes, levels, len(data))
    blocks: list[Block] = []
    start = 0
    for term in terms:
        values, centre = _term_values(term, lambda c, power: model.raised(c, power, finite_column(data, c)))
        is_grouped = values is None and group_codes.keys() >= set(term.factors)
        held, count = (group_codes, int(groups.max(initial=0)) + 1) if is_grouped else (codes, len(data))
        columns, cells = _cells([held[f] for f in term.factors], [levels[f] for f in term.factors], count)
        blocks.append(Block(term, start, columns, cells, groups if is_grouped else None, values, centre))
        start += len(cells)
        if start > most_columns:
            raise UserError(
                f"With {term.name} ({len(cells):,} levels) the model has more than {MAX_COLUMNS:,} columns, "
                "the limit. Group its levels, or make it random or a covariate."
            )
    return Design(data, blocks, levels, finite_column(data, model.weights) if model.weights else None)


def _groups(
    terms: Sequence[Term], codes: Mapping[str, Integers], levels: Mapping[str, list[object]], rows: int
) -> tuple[Integers, dict[str, Integers]]:
    """Each row's group, and each group's code in the factors that make the groups."""
    widest = max(min(MAX_COLUMNS, prod(len(levels[f]) for f in term.factors)) for term in terms)
    flat, shape = np.zeros(rows, dtype=np.intp), dict[str, int]()
    for factor in sorted(levels, key=lambda factor: len(levels[factor])):
        if prod(shape.values()) * len(levels[factor]) > min(rows, _MAX_TABLE / widest):
            break
        shape[factor] = len(levels[factor])
        flat *= shape[factor]
        flat += codes[factor]
    if not shape:
        return flat, {}
    is_present = np.bincount(flat) > 0
    parts = np.unravel_index(np.flatnonzero(is_present), list(shape.values()))
    return (np.cumsum(is_present) - 1)[flat], dict(zip(shape, parts, strict=True))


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
    codes, names = _numbered(column)
    if codes.min() < 0:
        raise UserError(f"{column.name} is missing in {(codes < 0).sum():,} rows.")
    # Levels are sorted by value, so that the reference level does not depend on the order of the rows.
    found = np.flatnonzero(np.bincount(codes))
    values = np.asarray(names[found].tolist())
    order, place = np.argsort(values), np.zeros(len(names), dtype=np.intp)
    place[found[order]] = np.arange(len(found))
    return place[codes], values[order].tolist()


def _numbered(column: pd.Series) -> tuple[Integers, pd.Index]:
    """Each row's place among some names, which may include unused ones. Hashing the values is the slow way."""
    if isinstance(column.dtype, pd.CategoricalDtype):
        return column.cat.codes.to_numpy(dtype=np.intp), column.cat.categories
    if column.dtype in (np.int32, np.int64) and (high := int(column.max())) - (low := int(column.min())) < len(column):
        return column.to_numpy(dtype=np.intp) - low, pd.RangeIndex(low, high + 1)
    return pd.factorize(column)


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
    """`values` has an entry for each of the block's `columns`."""
    if block.size == 1:
        return np.array([len(block.columns) if values is None else values.sum()], dtype=np.float64)
    return np.bincount(block.columns, values, block.size).astype(np.float64)


def _crosstab(left: Block, right: Block, values: Floats | None) -> Floats:
    """Both blocks are held by row, or both by group."""
    if left is right:
        return np.diag(_sums(left, values))
    if 1 in (left.size, right.size):
        return _sums(left if right.size == 1 else right, values).reshape(left.size, right.size)
    pairs = left.columns * right.size
    pairs += right.columns
    return np.bincount(pairs, values, left.size * right.size).reshape(left.size, right.size).astype(np.float64)


def _add_rows(by_group: Floats, block: Block) -> Floats:
    """A table with a row for each group, added up to a row for each of the block's columns."""
    count = len(block.columns)
    return sparse.csc_array((np.ones(count), block.columns, np.arange(count + 1)), (block.size, count)) @ by_group
