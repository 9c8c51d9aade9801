"""Next year's TAC for a range of next year's index values. It is arithmetic, not a forecast."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd

from hake_omp.calculation.tac.case import Case
from hake_omp.calculation.tac.measures import Floats, Observations, measure
from hake_omp.calculation.tac.procedure import NoTacError, SeriesRule
from hake_omp.calculation.tac.rule import Baseline, baseline, calculate
from hake_omp.lib.dbt_files.bundle import Tables

VARIED = {"cpue": ("cpue",), "surveys": ("survey",), "both": ("cpue", "survey")}
RATIOS = np.arange(25, 201, 5) / 100
ALL, FALLS_BELOW = "all", "The TAC falls below this."
_HALVINGS = 24
# From a hundredth of the latest value to a hundred times it.
_SEARCHED = np.logspace(-2, 2, 81)
COLUMNS = ["varied", "ratio", "tac_year", "unconstrained_t", "tac_t", "binding_limit", "is_corner", "binds"]


def outlook(case: Case, set_tac_t: float | None = None) -> Tables:
    """`next_year` and `break_even`, starting from the TAC that was set, or else from this one.

    Both are empty if next year's rule needs data that there are not.
    """
    year = _NextYear(case, case.calculate().total["tac_t"].item() if set_tac_t is None else set_tac_t)
    try:
        curves = pd.concat(_curve(year, name, sources) for name, sources in VARIED.items()).dropna(subset="tac_t")
        return {"next_year": curves[COLUMNS], "break_even": _break_even(year)}
    except NoTacError:
        return {"next_year": pd.DataFrame(columns=COLUMNS), "break_even": pd.DataFrame()}


@dataclass(frozen=True)
class _NextYear:
    case: Case
    from_tac_t: float

    @cached_property
    def _baseline(self) -> Baseline:
        """Next year's shares of the catch if they are known already; otherwise this year's."""
        case = self.case
        this_year = pd.DataFrame({"year": [case.tac_year], "tac_t": self.from_tac_t})
        history = pd.concat([case.history[case.history.year != case.tac_year], this_year])
        later = baseline(case.procedure, case.tac_year + 1, history)
        if later.shares or not self.from_tac_t:
            return later
        return Baseline(self.from_tac_t, baseline(case.procedure, case.tac_year, case.history).shares)

    def totals(self, ratios: Floats, is_varied: Callable[[SeriesRule], Any]) -> dict[str, np.ndarray]:
        """Each series' next value is its latest times a ratio where it is varied, and otherwise its latest."""
        case, values = self.case, {}
        for rule in case.procedure.series:
            last = case.tac_year - rule.lag_years
            known = {year: value for year, value in case.observations.values.get(rule.key, {}).items() if year <= last}
            values[rule.key] = {year: np.repeat(value, len(ratios)) for year, value in known.items()}
            if known:
                values[rule.key][last + 1] = values[rule.key][max(known)] * np.where(is_varied(rule), ratios, 1)
        measures = measure(case.procedure, case.tac_year + 1, Observations(values, {}, case.observations.excluded))
        total = calculate(case.procedure, case.tac_year + 1, measures, self._baseline).total
        return {column: np.broadcast_to(total[column], len(ratios)) for column in COLUMNS[3:6]}


def _edge(inside: Floats, outside: Floats, holds: Callable[[Floats], np.ndarray]) -> Floats:
    """The last ratios at which a condition holds, on the way from `inside` to `outside`."""
    for _ in range(_HALVINGS):
        middle = (inside + outside) / 2
        is_inside = holds(middle)
        inside, outside = np.where(is_inside, middle, inside), np.where(is_inside, outside, middle)
    return inside


def _curve(year: _NextYear, name: str, sources: tuple[str, ...]) -> pd.DataFrame:
    """A corner is a ratio at which a limit starts or stops binding."""

    def totals(ratios: Floats) -> dict[str, np.ndarray]:
        return year.totals(ratios, lambda rule: rule.source in sources)

    def rows(ratios: Floats) -> pd.DataFrame:
        return pd.DataFrame({"varied": name, "ratio": ratios, "tac_year": year.case.tac_year + 1} | totals(ratios))

    curve = rows(RATIOS).assign(is_corner=False, binds=None)
    limits = curve.binding_limit.to_numpy()
    has_tac = curve.tac_t.notna().to_numpy()
    before = np.flatnonzero((limits[1:] != limits[:-1]) & has_tac[1:] & has_tac[:-1])
    if not len(before):
        return curve
    # One step can hold two corners, so each is approached from the side on which its limit binds.
    inside, outside = np.concatenate([before, before + 1]), np.concatenate([before + 1, before])
    inside, outside = inside[limits[inside] != "none"], outside[limits[inside] != "none"]
    corners = _edge(RATIOS[inside], RATIOS[outside], lambda ratios: totals(ratios)["binding_limit"] == limits[inside])
    sides = np.where(inside < outside, "below", "above")
    return pd.concat([curve, rows(corners).assign(is_corner=True, binds=sides)]).sort_values("ratio", kind="stable")


def _break_even(year: _NextYear) -> pd.DataFrame:
    """If the TAC crosses this year's more than once, the crossing that needs the least change is given."""
    rules = year.case.procedure.series
    pairs = ((species, series) for rule in rules for species in (ALL, rule.species) for series in (ALL, rule.series))
    table = pd.DataFrame(sorted(set(pairs)), columns=["species", "series"])

    def does_not_fall(ratios: Floats, rows: pd.DataFrame) -> np.ndarray:
        def is_varied(rule: SeriesRule) -> np.ndarray:
            return (rows.species.isin([ALL, rule.species]) & rows.series.isin([ALL, rule.series])).to_numpy()

        return year.totals(ratios, is_varied)["tac_t"] >= year.from_tac_t

    everywhere = table.loc[table.index.repeat(len(_SEARCHED))]
    holds = does_not_fall(np.tile(_SEARCHED, len(table)), everywhere).reshape(len(table), -1)
    crosses = holds[:, 1:] != holds[:, :-1]
    step = np.where(crosses, np.abs(np.log(_SEARCHED[1:] * _SEARCHED[:-1])), np.inf).argmin(axis=1)
    falls_below = holds[table.index, step + 1]
    edges = _edge(_SEARCHED[step + falls_below], _SEARCHED[step + ~falls_below], lambda r: does_not_fall(r, table))
    notes = np.where(
        crosses.any(axis=1),
        np.where(falls_below, FALLS_BELOW, "The TAC falls above this."),
        np.where(
            holds[:, 0],
            "The TAC does not fall, even if they drop by 99%.",
            "The TAC falls, even if they rise a hundredfold.",
        ),
    )
    return table.assign(change_pct=np.where(crosses.any(axis=1), 100 * (edges - 1), np.nan), note=notes)
