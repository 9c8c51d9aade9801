"""Predictions for each time and stratum at the standard conditions, and whether each is estimable.

The design is rank-deficient, so the coefficients are one solution of many. A prediction means something
only if it is the same under all of them: if it is orthogonal to the design's null space.
"""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd

from hake_omp.lib.errors import UserError, listing
from hake_omp.lib.glm.design import Block, Design, finite_column
from hake_omp.lib.glm.least_squares import Fit
from hake_omp.lib.glm.model import MEAN, MEDIAN, MODE, YEARLY_MEAN, Borrowing, Flags, Floats, Integers, Model, Term
from hake_omp.lib.glm.solver import ESTIMABLE_TOLERANCE

_MEDIAN_DRAWS = 2000


@dataclass(frozen=True, eq=False)
class Prediction:
    """`grid` has a row per time and stratum, and `combinations` its row of the design.

    `reasons` says why a row is not estimable, or is None. A reason names no level of a factor held at its
    median, because such levels (vessels) are confidential; `details` does. `median_columns` are the
    columns that each such factor's median is taken over.
    """

    fit: Fit
    grid: pd.DataFrame
    combinations: Floats
    reasons: list[str | None]
    details: list[str]
    median_columns: Mapping[str, Integers]

    @property
    def linear(self) -> Floats:
        """The linear predictor; NaN where it is not estimable."""
        is_estimable = np.array([reason is None for reason in self.reasons])
        return np.where(is_estimable, self.combinations @ self.fit.coefficients, np.nan)

    @cached_property
    def error_model(self) -> tuple[Floats, float]:
        """Combinations whose sampling error is the predictions', and the SD of a further error they all share.

        Which level has the median effect is itself uncertain, so the median is steadier than any one
        effect. Seeded draws give each level's chance of being the median, and what that leaves over.
        """
        combinations, leftover = self.combinations.copy(), 0.0
        for block in median_blocks(self.fit):
            columns = self.median_columns[block.term.name]
            root = self.fit.solver.whiten((columns[:, None] == np.arange(self.fit.design.size)).astype(np.float64))
            noise = np.random.default_rng(0).standard_normal((_MEDIAN_DRAWS, len(columns)))
            draws = self.fit.coefficients[columns] + noise @ matrix_root(root @ root.T) * np.sqrt(self.fit.variance)
            chances = _median_weights(draws)
            combinations[:, columns] = chances
            leftover += float(np.var(np.median(draws, axis=1) - draws @ chances))
        return combinations, float(np.sqrt(leftover))


def matrix_root(covariance: Floats) -> Floats:
    """The symmetric square root. Unlike other roots it is unique, so seeded draws repeat from run to run."""
    values, vectors = np.linalg.eigh(covariance)
    values = np.where(values > 1e-12 * values.max(initial=0), values, 0)
    return (vectors * np.sqrt(values)) @ vectors.T


def prediction_grid(model: Model, design: Design) -> pd.DataFrame:
    """Every time that has data, or that the model lists, in every stratum."""
    times = pd.DataFrame(
        {model.time: model.times or design.levels.get(model.time) or np.unique(design.data[model.time])}
    )
    grid = times.merge(model.strata, how="cross")
    for column in (column for column, setting in model.standard.items() if setting == YEARLY_MEAN):
        grid[column] = grid[model.time].map(design.data.groupby(model.time)[column].mean())
    return grid


def grid_cells(model: Model, design: Design, grid: pd.DataFrame, term: Term) -> list[tuple[object, ...]]:
    """Each grid row's levels of the term's factors."""
    levels = [grid[f].tolist() if f in grid else [_standard_level(model, design, f)] * len(grid) for f in term.factors]
    return list(zip(*levels, strict=True)) if levels else [()] * len(grid)


def predict(fit: Fit) -> Prediction:
    """Predict for each row of the model's grid."""
    model, design = fit.model, fit.design
    grid = prediction_grid(model, design)
    combinations, reasons = design_rows(model, design, grid)
    columns, splits = _median_columns(fit)
    for linked in columns.values():
        combinations[:, linked] = _median_weights(fit.coefficients[None, linked])

    departures = np.abs(combinations @ fit.solver.null_space.T) > ESTIMABLE_TOLERANCE
    for row in np.flatnonzero(departures.any(axis=1)).tolist():
        if reasons[row] is None:
            unseparated = f"the data cannot separate the effects of {_terms_in(fit, departures[row])}"
            reasons[row] = splits[0][0] if splits else unseparated
    for borrowing in model.borrowings:
        _borrow(borrowing, grid, combinations, reasons)
    return Prediction(fit, grid, combinations, reasons, [detail for _, detail in splits], columns)


def design_rows(model: Model, design: Design, grid: pd.DataFrame) -> tuple[Floats, list[str | None]]:
    """Each grid row's row of the design, with 0 for a factor held at its median; and why it has none, or None."""
    combinations = np.zeros((len(grid), design.size))
    reasons: list[str | None] = [None] * len(grid)
    for block in design.blocks:
        is_held_at_zero = block.term.name in model.random and block.term.name not in model.random_in_index
        if is_held_at_zero or model.standard.get(block.term.name) == MEDIAN:
            continue
        values = np.ones(len(grid))
        for column, power in block.term.powers:
            held = grid[column] if column in grid else [_standard_value(model, design, column)]
            values = values * model.raised(column, power, np.asarray(held, dtype=np.float64))
        column_of = {cell: block.start + i for i, cell in enumerate(block.cells)}
        cells = grid_cells(model, design, grid, block.term)
        places = np.array([column_of.get(cell, -1) for cell in cells], dtype=np.intp)
        combinations[places >= 0, places[places >= 0]] = values[places >= 0] - block.centre
        for row in np.flatnonzero(places < 0).tolist():
            where = " and ".join(f"{f} {level}" for f, level in zip(block.term.factors, cells[row], strict=True))
            reasons[row] = reasons[row] or f"no fishing with {where}"
    return combinations, reasons


def _median_columns(fit: Fit) -> tuple[dict[str, Integers], list[tuple[str, str]]]:
    """The columns that each median is taken over; and a reason and a detail for each factor that loses some."""
    columns, splits = {}, []
    is_linked = np.ones(len(fit.design.data), dtype=bool)
    for block in median_blocks(fit):
        members, split = _linked_levels(fit, block, is_linked)
        columns[block.term.name] = block.start + np.flatnonzero(members)
        if split:
            splits.append(split)
            is_linked &= members[block.codes]
    return columns, splits


def median_effects(fit: Fit) -> dict[str, pd.Series]:
    """For each factor held at its median, the effects that the median is taken over, by level."""
    effects = {}
    for factor, columns in _median_columns(fit)[0].items():
        block = fit.design.block(factor)
        effects[factor] = pd.Series(fit.coefficients[columns], [block.cells[i - block.start][0] for i in columns])
    return effects


def _borrow(borrowing: Borrowing, grid: pd.DataFrame, combinations: Floats, reasons: list[str | None]) -> None:
    """Fill the cell at each time when it is not estimable but the three strata that stand in for it are."""

    def rows(changes: Mapping[str, str]) -> list[int]:
        levels = {**borrowing.cell, **changes}
        found = np.flatnonzero((grid[list(levels)].astype(str) == list(levels.values())).all(axis=1))
        if not len(found):
            raise UserError(f"There is no stratum with {' and '.join(f'{f} {v}' for f, v in levels.items())}.")
        return found.tolist()

    changes: tuple[Mapping[str, str], ...] = (
        {},
        borrowing.reference,
        borrowing.donor,
        {**borrowing.reference, **borrowing.donor},
    )
    for cell, reference, donor, both in zip(*map(rows, changes), strict=True):
        if reasons[cell] and not (reasons[reference] or reasons[donor] or reasons[both]):
            combinations[cell] = combinations[reference] + combinations[donor] - combinations[both]
            reasons[cell] = None


def median_blocks(fit: Fit) -> list[Block]:
    """The terms that predictions hold at their median effect."""
    blocks = []
    for block in fit.design.blocks[: len(fit.model.terms) + 1]:
        held = [factor for factor in block.term.factors if fit.model.standard.get(factor) == MEDIAN]
        if held and block.term.name != held[0]:
            raise UserError(f"{held[0]} is in {block.term.name}, so it has no single median effect. Give it a level.")
        if held:
            blocks.append(block)
    return blocks


def _median_weights(effects: Floats) -> Floats:
    """The share of rows in which each level is the median (or one of the middle two)."""
    size = effects.shape[1]
    middle = np.argsort(effects, axis=1)[:, [(size - 1) // 2, size // 2]]
    return np.bincount(middle.ravel(), minlength=size) / middle.size


def _standard(model: Model, column: str) -> object:
    if column not in model.standard:
        raise UserError(f"The model does not say what {column} is held at.")
    return model.standard[column]


def _standard_value(model: Model, design: Design, covariate: str) -> float:
    setting = _standard(model, covariate)
    return float(finite_column(design.data, covariate).mean() if setting == MEAN else float(str(setting)))


def _standard_level(model: Model, design: Design, factor: str) -> object:
    setting = _standard(model, factor)
    if setting == MODE:
        return commonest(design.data[factor])
    # A seed or a model file gives every level as text.
    return next((level for level in design.levels[factor] if str(level) == str(setting)), setting)


def commonest(column: pd.Series) -> object:
    """The level with most rows, or the first of those that tie."""
    counts = column.value_counts()
    return min(counts.index[counts == counts.max()].tolist())


def standard_values(model: Model, data: pd.DataFrame) -> dict[str, object]:
    """The standard conditions with each MEAN and MODE worked out on these rows, for a fit to only some of them."""
    values = dict(model.standard)
    for column, setting in model.standard.items():
        if setting == MODE:
            values[column] = commonest(data[column])
        elif setting == MEAN and column in model.covariates:
            values[column] = float(finite_column(data, column).mean())
    return values


def _terms_in(fit: Fit, null_vectors: np.ndarray) -> str:
    involved = (np.abs(fit.solver.null_space[null_vectors]) > ESTIMABLE_TOLERANCE).any(axis=0)
    return " and ".join(block.term.name for block in fit.design.blocks[1:] if involved[block.span].any())


def _linked_levels(fit: Fit, block: Block, among: Flags) -> tuple[Flags, tuple[str, str] | None]:
    """A median needs its levels on one scale. If they fall into unlinked groups, it takes that with most of these rows.

    Returns which levels those are and, if not all, the reason that another group's times get, and the detail.
    """
    shifts = fit.solver.null_space[:, block.span]
    shifts = shifts - shifts[:, :1]
    unlinked = np.abs(shifts).max(axis=1) > ESTIMABLE_TOLERANCE
    if not unlinked.any():
        return np.ones(block.size, dtype=bool), None
    _, group_of = np.unique(shifts[unlinked].round(5) + 0.0, axis=1, return_inverse=True)
    times = fit.design.data[fit.model.time].to_numpy()
    groups, group_of_row = [], group_of[block.codes]
    for group in range(group_of.max() + 1):
        present = times[group_of_row == group]
        members = sorted(str(block.cells[i][0]) for i in np.flatnonzero(group_of == group))
        groups.append((f"{present.min()} to {present.max()}", listing(members)))
    groups.sort()
    name = block.term.name
    largest = group_of == np.bincount(group_of_row[among]).argmax()
    return largest, (
        f"the effects of {_terms_in(fit, unlinked)} are confounded: the levels of {name} fall into "
        f"{len(groups)} groups that nothing links ({listing(span for span, _ in groups)}), "
        "as when a fleet is wholly replaced",
        f"Unlinked groups of {name}: "
        + "; ".join(f"{members} ({span})" for span, members in groups[:8])
        + f". The median is that of the group with most rows, which has {largest.sum()} of the {block.size} levels.",
    )
