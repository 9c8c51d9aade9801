"""Changes in the shape of the data between years: its empty records, its spread, and who its vessels are."""

from collections import Counter, defaultdict
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
import pandas as pd
from scipy.special import ndtri

from hake_omp.review.checks.parts import MAD, Panel

_LEAST_YEARS, _NEAREST_YEARS, _LEAST_VESSELS = 4, 5, 6


@dataclass(frozen=True)
class Change:
    """A figure in some years, and in the others."""

    years: tuple[int, ...]
    observed: float
    usual: float
    is_lasting: bool = False


def _changes(values: pd.Series, sampling_sds: pd.Series, chance: float) -> list[Change]:
    """The years that stand out from their neighbours, and the clearest lasting change. The clearest comes first.

    The scatter is that from one year to the next, which neither a trend nor one step increases much.
    """
    if len(values) < _LEAST_YEARS:
        return []
    years, figures, scored = values.index.to_numpy(), values.to_numpy(dtype=float), []
    sds = np.maximum(sampling_sds.to_numpy(dtype=float), values.diff().abs().median() / MAD / np.sqrt(2))
    for place, year in enumerate(years.tolist()):
        nearest = np.argsort(np.abs(years - year), kind="stable")[1 : _NEAREST_YEARS + 1]
        change = Change((year,), figures[place], np.median(figures[nearest]))
        scored.append((change, np.hypot(sds[place], np.median(sds[nearest]) / np.sqrt(len(nearest)))))
    for start in range(2, len(years) - 1):
        change = Change(tuple(years[start:].tolist()), figures[start:].mean(), figures[:start].mean(), is_lasting=True)
        scored.append((change, np.sqrt(sum((side**2).mean() / len(side) for side in (sds[start:], sds[:start])))))
    scores = {change: abs(change.observed - change.usual) / sd for change, sd in scored}
    clear = sorted(
        (one for one in scores if scores[one] > -ndtri(chance / len(scores) / 2)), key=lambda one: -scores[one]
    )
    return clear[:1] if clear and clear[0].is_lasting else [one for one in clear if not one.is_lasting]


def empty_shares(years: pd.DataFrame, chance: float, least_ratio: float) -> Iterator[Change]:
    """From `records` and `empty` by year. A stock's own changes move the share too, so it must nearly vanish."""
    shares = years["empty"] / years.records
    # On the arcsine scale, a share's sampling error does not depend on its size.
    for change in _changes(np.arcsin(np.sqrt(shares)), 0.5 / np.sqrt(years.records), chance):
        own = list(change.years)
        observed = years["empty"][own].sum() / years.records[own].sum()
        usual = np.sin(change.usual) ** 2
        if max(observed, usual) > least_ratio * min(observed, usual):
            yield Change(change.years, observed, usual, change.is_lasting)


def spreads(cells: pd.DataFrame, chance: float, least_bias: float) -> Iterator[Change]:
    """The SD of the logarithms within units. A mean is exp(SD² ÷ 2) times the typical value, so that gives the bias."""
    freedom = (cells.records - 1).groupby(cells.year).sum().loc[lambda count: count > 0]
    variances = ((cells.variance * (cells.records - 1)).groupby(cells.year).sum() / freedom).loc[lambda one: one > 0]
    # Catches have heavier tails than the normal, for which the 2 would be 0.5.
    for change in _changes(np.log(variances) / 2, np.sqrt(2 / freedom[variances.index]), chance):
        observed, usual = np.exp([change.observed, change.usual])
        if abs(observed**2 - usual**2) / 2 > np.log(least_bias):
            yield Change(change.years, observed, usual, change.is_lasting)


def reshuffled_powers(panel: Panel, chance: float, least_ratio: float) -> Iterator[Change]:
    """The years in which the vessels differ as much as ever, but not as they usually do. A figure is a correlation."""
    values = pd.DataFrame(panel.within_years(), columns=panel.values.columns)
    figures = {}
    for year in values:
        both = pd.DataFrame({"own": values[year], "usual": values.drop(columns=year).median(axis=1)}).dropna()
        if len(both) >= _LEAST_VESSELS and both.std().min() > 0:
            figures[year] = {"correlation": both.own.corr(both.usual), "spread": both.own.std(), "vessels": len(both)}
    if not figures:
        return
    by_year = pd.DataFrame(figures).T
    fisher = np.arctanh(by_year.correlation.clip(-0.999, 0.999))
    for change in _changes(fisher, 1 / np.sqrt(by_year.vessels - 3), chance):
        observed, usual = np.tanh([change.observed, change.usual])
        # A part in another unit would widen the spread. It has a check of its own.
        is_as_wide = by_year.spread[list(change.years)].max() < 1.5 * by_year.spread.median()
        if observed < usual / least_ratio and is_as_wide:
            yield Change(change.years, observed, usual, change.is_lasting)


def reshuffled_companies(panel: Panel, least_share: float, least_vessels: int) -> Iterator[Change]:
    """The years in which many vessels change company. A merger moves a company's vessels together, and does not count.

    The figure is the share of the vessels. The year in which they change back is not named too.
    """
    companies, last_known = panel.groups, pd.Series(dtype=object)
    for before, year in zip([None, *companies], companies, strict=False):
        now = companies[year].dropna()
        shares = [_share_moved(known, now, least_vessels) for known in (last_known, companies.get(before, now))]
        if min(shares) > least_share:
            yield Change((year,), min(shares), 0)
        else:
            last_known = now.combine_first(last_known) if len(last_known) else now


def _share_moved(before: pd.Series, now: pd.Series, least_vessels: int) -> float:
    """A vessel has moved unless it is where the largest number of its earlier company's vessels now are."""
    was = before.dropna().to_dict()
    destinations: dict[object, Counter[object]] = defaultdict(Counter)
    for vessel, company in now.items():
        if vessel in was:
            destinations[was[vessel]][company] += 1
    vessels = sum(counts.total() for counts in destinations.values())
    moved = vessels - sum(max(counts.values()) for counts in destinations.values())
    return moved / vessels if moved >= least_vessels else 0
