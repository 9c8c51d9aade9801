"""Finding the parts of the data that step away from the rest, by the data's own scatter.

A unit (a vessel, or a stratum) has a mean logarithm in each year. For a window of years, its gap is its mean inside the
window less its mean outside, after the years' own effects. A part is a set of units whose gaps differ from the others'.

The gaps are taken to follow Student's t, with a scale and tails that the data show. A part's evidence is the gain in
log-likelihood from giving it a mean of its own, less an allowance for the parts that could have been chosen.
"""

from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property
from statistics import NormalDist

import numpy as np
import numpy.typing as npt
import pandas as pd
from scipy.special import gammaln

Floats = npt.NDArray[np.float64]
Flags = npt.NDArray[np.bool_]
Labels = npt.NDArray[np.object_]

MAD = NormalDist().inv_cdf(0.75)
"""The median absolute deviation of a standard normal."""
# Rounding alone gives a scatter of about this much, so no measure is trusted more.
_LEAST_SD = 0.01
_TAILS = (4, 8, 16, 50)
# A part is judged against at least this many other units, and each unit against this many of its other years.
_LEAST_OTHERS = 2
# With this share of the units in a part, the others could as well be the ones that are wrong.
_NEAR_HALF, _NEAREST_YEARS = 0.4, 4
_LEAST_GAPS, _MOST_PARTS, _SIZES_TRIED = 12, 8, 40


@dataclass(frozen=True)
class Part:
    """`step` is ln(its factor), with its standard error. `group` is given if the units are those of one group."""

    units: tuple[object, ...]
    years: tuple[int, ...]
    is_lasting: bool
    group: object | None
    step: float
    se: float
    evidence: float
    rows: int = 0


@dataclass(frozen=True)
class Panel:
    """Units by years. A cell with no value is NaN. `sampling` is the variance that its few rows give it."""

    values: pd.DataFrame
    sampling: Floats
    rows: pd.DataFrame
    groups: pd.DataFrame

    @classmethod
    def of(cls, cells: pd.DataFrame) -> "Panel":
        """From rows of unit, unit_group, year, value (a mean logarithm), variance (of those logarithms) and records."""
        by_cell = cells.set_index(["unit", "year"]).sort_index()
        values, rows, groups = (
            by_cell[name].unstack().sort_index(axis=1) for name in ("value", "records", "unit_group")
        )
        within = np.nan_to_num(cells.variance.median())
        # A cell that is unusually scattered, as one with a single wild row is, has a less certain mean.
        variances = np.fmax(by_cell.variance.unstack().sort_index(axis=1).to_numpy(dtype=float), within)
        return cls(values, variances / rows.to_numpy(dtype=float) + _LEAST_SD**2, rows, groups)

    def without(self, part: Part) -> "Panel":
        """With the part's cells emptied."""
        values = self.values.copy()
        values.loc[list(part.units), list(part.years)] = np.nan
        return replace(self, values=values)

    @cached_property
    def year_effects(self) -> pd.Series:
        """By Tukey's (1977) median polish."""
        effects = self.values.median()
        for _ in range(3):
            effects = self.values.sub(self.values.sub(effects).median(axis=1), axis=0).median()
        return effects

    def within_years(self) -> Floats:
        """The values less each year's effect."""
        return self.values.sub(self.year_effects).to_numpy(dtype=float)

    def rise(self, years: tuple[int, ...]) -> float:
        """How far the first of these years' effect is above those of the nearest other years."""
        others = self.year_effects.drop(list(years)).dropna()
        nearest = sorted(others.index, key=lambda year: abs(year - years[0]))[:_NEAREST_YEARS]
        return float(self.year_effects[years[0]] - others[nearest].median())


def stepping_parts(panel: Panel, chance: float, least_factor: float, can_last: bool) -> Iterator[Part]:
    """The parts that are clear, and off by the least factor or more. Clean data give one with about this `chance`.

    Each is taken out before the next is sought. With `can_last`, a window can also run from one year to the last.
    """
    years = panel.values.columns.to_numpy()
    windows = [years == year for year in years]
    windows += [years >= year for year in years[_LEAST_OTHERS:-1] if can_last]
    for _ in range(_MOST_PARTS):
        parts = [part for part in _candidates(panel, windows) if abs(part.step) >= np.log(least_factor)]
        best = max(parts, key=lambda part: part.evidence, default=None)
        if best is None or best.evidence < np.log(len(windows) / chance):
            return
        rows = panel.rows.where(panel.values.notna()).loc[list(best.units), list(best.years)]
        yield replace(best, rows=int(rows.sum(axis=None)), years=tuple(rows.columns[rows.notna().any()].tolist()))
        panel = panel.without(best)


def _candidates(panel: Panel, windows: list[Flags]) -> Iterator[Part]:
    """The best part of each window."""
    values, count = panel.within_years(), panel.values.shape[1]
    if np.isfinite(_gaps(values, panel.sampling, windows[:count])[0]).sum() < _LEAST_GAPS:
        return
    variances = panel.sampling + _variance_between_years(values, panel.sampling, windows[:count])
    gaps, sds = _gaps(values, variances, windows)
    tails = _tails(_scores(gaps[:count], sds[:count]))
    # A real change, such as a new engine, can last. So lasting gaps are judged by their own scatter.
    sds[count:] *= max(1, _robust_sd(_scores(gaps[count:], sds[count:])))
    units, all_groups = panel.values.index.to_numpy(), panel.groups.to_numpy(dtype=object, na_value=None)
    for window, own_gaps, own_sds in zip(windows, gaps, sds, strict=True):
        known = np.isfinite(own_gaps)
        if known.sum() > _LEAST_OTHERS:
            groups = _first_known(all_groups[np.ix_(known, window)])
            members, group, step, se, evidence = _best_part(own_gaps[known], own_sds[known], groups, tails)
            years = tuple(panel.values.columns[window].tolist())
            if group is None and members.mean() > _NEAR_HALF:
                # The part is then the side that is further from what the neighbouring years predict.
                rise = panel.rise(years)
                own, others = (rise + np.median(own_gaps[known][side]) for side in (members, ~members))
                if abs(others) > abs(own):
                    members, step = ~members, -step
            yield Part(tuple(units[known][members].tolist()), years, len(years) > 1, group, step, se, evidence)


def _first_known(table: Labels) -> Labels:
    """Each row's first value that is not missing."""
    return table[np.arange(len(table)), pd.notna(table).argmax(axis=1)]


def _gaps(values: Floats, variances: Floats, windows: list[Flags]) -> tuple[Floats, Floats]:
    """Each window's gap for each unit, and its SD."""
    inside = np.array(windows, dtype=float).reshape(len(windows), values.shape[1])
    weights = np.where(np.isfinite(values), 1 / variances, 0).T
    sums = np.nan_to_num(values).T * weights
    is_known = (inside @ weights > 0) & ((1 - inside) @ (weights > 0) >= _LEAST_OTHERS)
    within, without = (np.where(is_known, side @ weights, np.nan) for side in (inside, 1 - inside))
    return inside @ sums / within - (1 - inside) @ sums / without, np.sqrt(1 / within + 1 / without)


def _scores(gaps: Floats, sds: Floats) -> Floats:
    """Each gap from its window's median, in SDs. The median's own says nothing of the scatter, and is left out."""
    scores = (gaps - pd.DataFrame(gaps).median(axis=1).to_numpy()[:, None]) / sds
    return np.where(scores == 0, np.nan, scores)


def _robust_sd(scores: Floats) -> float:
    known = scores[np.isfinite(scores)]
    return float(np.median(np.abs(known)) / MAD) if len(known) else 0


def _variance_between_years(values: Floats, sampling: Floats, years: list[Flags]) -> float:
    """What a unit varies by from year to year, beyond its sampling error: the least that makes the scores standard."""
    sd = 0.0
    while _robust_sd(_scores(*_gaps(values, sampling + sd**2, years))) > 1:
        sd = max(_LEAST_SD, 1.15 * sd)
    return sd**2


def _log_density(scores: Floats, tails: float) -> Floats:
    constant = gammaln((tails + 1) / 2) - gammaln(tails / 2) - np.log(tails) / 2
    return constant - (tails + 1) / 2 * np.log1p(scores**2 / tails)


def _tails(scores: Floats) -> float:
    """The likeliest degrees of freedom, without the worst year and unit, which may be the error that is sought."""
    squares = np.nan_to_num(scores) ** 2
    rest = np.delete(np.delete(scores, squares.sum(axis=1).argmax(), 0), squares.sum(axis=0).argmax(), 1)
    rest = rest[np.isfinite(rest)]
    likeliest = max(_TAILS, key=lambda tails: _log_density(rest, tails).sum())
    # A scale from few scores is itself uncertain, and a median uses them only half as well as a mean.
    return min(likeliest, max(_TAILS[0], len(rest) / 2))


def _best_part(
    gaps: Floats, sds: Floats, groups: Labels, tails: float
) -> tuple[Flags, object | None, float, float, float]:
    """Of each group, and of the units with the lowest or highest gaps. A part is never most of the units."""
    count, middle = len(gaps), np.median(gaps)
    most = min(count // 2, count - _LEAST_OTHERS)
    ranks = ((gaps - middle) / sds).argsort().argsort()
    sizes = np.unique(np.geomspace(1, most, _SIZES_TRIED).round())[:, None]
    named = [name for name, size in Counter(groups).most_common() if name is not None and 1 < size <= most]
    parts = np.vstack([*(groups == name for name in named), ranks < sizes, ranks >= count - sizes])

    def fits(centres: Floats) -> Floats:
        return _log_density((gaps - centres[:, None]) / sds, tails)

    weights = sds**-2
    own, others = (side @ (weights * gaps) / (side @ weights) for side in (parts, ~parts))
    # The others may hold a second error, which would pull their mean.
    is_pulled = ((fits(np.array([middle])) - fits(others)) * ~parts).sum(axis=1) > 0
    others = np.where(is_pulled, middle, others)
    to_own, to_others = fits(own), fits(others)
    together = max(to_others.sum(axis=1).max(), fits(np.array([weights @ gaps / weights.sum()])).sum())

    # A group's members are known. Any other unit is in the part by chance, so the likelihood is that of a mixture.
    shares = parts.mean(axis=1, keepdims=True)
    as_group = np.where(parts, to_own, to_others).sum(axis=1) - np.log(2 * len(named) or 1)
    as_mixture = np.logaddexp(np.log(shares) + to_own, np.log1p(-shares) + to_others).sum(axis=1)
    evidence = np.where(np.arange(len(parts)) < len(named), as_group, as_mixture - np.log(np.log(count))) - together
    best = int(evidence.argmax())
    se = np.sqrt(1 / (parts[best] @ weights) + 1 / (~parts[best] @ weights))
    group = named[best] if best < len(named) else None
    return parts[best], group, float(own[best] - others[best]), float(se), float(evidence[best])
