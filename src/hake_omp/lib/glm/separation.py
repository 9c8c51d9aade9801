"""Rows that the terms fit exactly: those of a level that never catches, say. Some effects are then infinite.

The likelihood's maximum is a limit, in which those rows say nothing of the other effects. So they are set aside, the
rest is fitted as usual, and a prediction that depends on an infinite effect is the limit itself.
"""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
import pandas as pd

from hake_omp.lib.errors import listing
from hake_omp.lib.glm.design import Design, build_design
from hake_omp.lib.glm.model import MEDIAN, Flags, Floats, Model, Term
from hake_omp.lib.glm.prediction import design_rows
from hake_omp.lib.glm.recession import Cone, nearly_certain
from hake_omp.lib.glm.solver import factorise


@dataclass(frozen=True, eq=False)
class Uniform:
    """The cells of one term in which no row caught anything (`limit` is 0), or every row did (1)."""

    term: Term
    cells: list[tuple[object, ...]]
    limit: int
    rows: int


@dataclass(frozen=True, eq=False)
class Separation:
    """`kept` marks the rows left to fit. `combined` marks those set aside that are in no `uniform` cell."""

    model: Model
    design: Design
    is_caught: Flags
    uniform: list[Uniform]
    combined: Flags
    kept: Flags

    @cached_property
    def _cone(self) -> Cone:
        return Cone.of(self.design, self.is_caught, self.kept, ~self.kept)

    @property
    def infinite_parameters(self) -> int:
        """How many parameters the rows that are set aside would add to the fit."""
        return 0 if self.kept.all() else len(factorise(self.design.cross_products).kept) - self._cone.rank

    def limits(self, grid: pd.DataFrame, standard: Mapping[str, object]) -> Floats:
        """The chance of a catch at each row of a grid of times and strata, where it is 0 or 1; elsewhere NaN.

        `standard` gives a level of every other factor, and a value of every covariate.
        """
        if self.kept.all():
            return np.full(len(grid), np.nan)
        combinations, reasons = design_rows(replace(self.model, standard=standard), self.design, grid)
        return np.where([reason is None for reason in reasons], self._cone.limits(combinations), np.nan)

    def notes(self, names_medians: bool, names_times: bool = True) -> list[str]:
        """What was done. Levels that are held at a median, such as vessels, can be confidential."""
        notes = []
        for one in self.uniform:
            if one.term.name == self.model.time and not names_times:
                continue
            names = ""
            if names_medians or self.model.standard.get(one.term.name) != MEDIAN:
                names = f" ({listing((' : '.join(map(str, cell)) for cell in one.cells), 12)})"
            levels = f"in {len(one.cells):,} of its levels{names}"
            rows = "Its one row is" if one.rows == 1 else f"Their {one.rows:,} rows are"
            if one.limit:
                notes.append(
                    f"{one.term.name} has no zero catch {levels}. The chance of a catch there is 1. "
                    f"{rows} used only in the fit of the positive catches."
                )
            else:
                notes.append(
                    f"{one.term.name} has no catch {levels}. {rows} left out of the fit. "
                    "Such rows say nothing about the other effects."
                )
        if self.combined.any():
            times = np.unique(self.design.data[self.model.time].to_numpy()[self.combined])
            note = (
                f"A combination of terms predicts exactly whether there is a catch in {self.combined.sum():,} rows "
                f"of {listing(times, 12)}."
            )
            if misses := (self.combined & ~self.is_caught).sum():
                note += f" Those with no catch ({misses:,}) are left out of the fit."
            notes.append(note)
        return notes


def separate(model: Model, data: pd.DataFrame, is_caught: Flags, is_of_chance: bool) -> Separation:
    """Find the rows that a logit (`is_of_chance`) fits exactly, or the zeros that a log link does."""
    design = replace(build_design(model, data), weights=None)
    kept = np.ones(len(data), dtype=bool)
    uniform: list[Uniform] = []
    for limit in (0, 1) if is_of_chance else (0,):
        for block in (block for block in design.blocks[1:] if not block.term.powers):
            is_uniform = np.bincount(block.codes, is_caught != limit, block.size) == 0
            # A cell that an earlier term accounts for is not named again.
            cells = np.unique(block.codes[kept & is_uniform[block.codes]])
            if len(cells):
                rows = np.isin(block.codes, cells)
                uniform.append(Uniform(block.term, [block.cells[i] for i in cells.tolist()], limit, int(rows.sum())))
                kept &= ~rows

    combined = np.zeros(len(data), dtype=bool)
    while kept.any():
        is_free = nearly_certain(design, is_caught, kept) if is_of_chance else kept & ~is_caught
        if not is_free.any():
            break
        found = np.flatnonzero(is_free)[Cone.of(design, is_caught, kept & ~is_free, is_free).separated()]
        if not len(found):
            break
        combined[found], kept[found] = True, False
    return Separation(model, design, is_caught, uniform, combined, kept)
