"""Levels whose catches are all zero, or never zero. Their effects are infinite, so no optimiser finds them.

The likelihood's maximum is a limit, in which their rows are fitted exactly and say nothing of the other effects. So
those rows are set aside, the rest is fitted as usual, and a prediction at such a level is the limit itself.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from hake_omp.errors import listing
from hake_omp.glm.design import build_design
from hake_omp.glm.model import MEDIAN, Flags, Floats, Model, Term


@dataclass(frozen=True, eq=False)
class Uniform:
    """The cells of one term in which the chance of a catch is `limit`, 0 or 1.

    `unknown` are those with no catch only because they were fished by nothing but levels that never have one.
    """

    term: Term
    cells: list[tuple[object, ...]]
    limit: int
    rows: int
    unknown: list[tuple[object, ...]]


@dataclass(frozen=True, eq=False)
class Separation:
    """`uniform` is in the order found: an earlier limit overrides a later one. `kept` marks the rows left to fit."""

    model: Model
    uniform: list[Uniform]
    kept: Flags

    def limits(self, grid: pd.DataFrame, standard: dict[str, object]) -> Floats:
        """The chance of a catch at each row of a grid of times and strata, where it is 0 or 1; elsewhere NaN."""
        found = np.full(len(grid), np.nan)
        for one in reversed(self.uniform):
            levels = [grid[f].astype(str) if f in grid else [str(standard[f])] * len(grid) for f in one.term.factors]
            for cells, limit in ((one.cells, one.limit), (one.unknown, np.nan)):
                named = {tuple(map(str, cell)) for cell in cells}
                found[[cell in named for cell in zip(*levels, strict=True)]] = limit
        return found

    def notes(self, names_medians: bool) -> list[str]:
        """What was done. Levels that are held at a median, such as vessels, can be confidential."""
        notes = []
        for one in self.uniform:
            is_median = self.model.standard.get(one.term.name) == MEDIAN
            names = f" ({listing((' : '.join(map(str, cell)) for cell in one.cells), 12)})" * (
                names_medians or not is_median
            )
            lack, part = ("no zero catch", "the fit of the chance of a catch") if one.limit else ("no catch", "the fit")
            result = "they do not count in the median" if is_median else f"the chance of a catch there is {one.limit}"
            notes.append(
                f"{one.term.name} has {lack} in {len(one.cells):,} of its levels{names}. "
                f"Their {one.rows:,} rows are left out of {part}, and {result}."
            )
        return notes


def separate(model: Model, data: pd.DataFrame, is_caught: Flags, limits: Sequence[int]) -> Separation:
    """Set aside the levels at each of these limits in turn, until none is left."""
    blocks = [block for block in build_design(model, data).blocks[1:] if not block.term.powers]
    kept, before = np.ones(len(data), dtype=bool), -1
    uniform: list[Uniform] = []
    while len(uniform) > before:
        before = len(uniform)
        for limit in limits:
            is_other = kept & (is_caught != limit)
            if not is_other.any() and not limit:
                continue
            lacks = {block: np.bincount(block.codes, is_other, block.size) == 0 for block in blocks}
            idle = [lacks[b][b.codes] for b in blocks if model.standard.get(b.term.name) == MEDIAN and not limit]
            is_informative = ~np.any([np.zeros(len(data), dtype=bool), *idle], axis=0)
            found = np.zeros(len(data), dtype=bool)
            for block in blocks:
                rows = kept & lacks[block][block.codes]
                if rows.any():
                    cells = np.unique(block.codes[rows])
                    unknown = np.setdiff1d(cells, block.codes[rows & is_informative])
                    named = [[block.cells[i] for i in some.tolist()] for some in (cells, unknown)]
                    uniform.append(Uniform(block.term, named[0], limit, int(rows.sum()), named[1]))
                    found |= rows
            kept &= ~found
    return Separation(model, uniform, kept)
