"""The change from last year's TAC by series, for any formula.

A series that has not moved has a slope of 0, and the level that it had a year before. Its effect is its Shapley (1953)
value: the mean change in the TAC before its limits when it moves, over every order in which the series could move.
"""

from dataclasses import replace

import numpy as np
import pandas as pd
from scipy.special import comb

from hake_omp.calculation.tac.case import Case
from hake_omp.calculation.tac.measures import Measures, SeriesMeasure, measure
from hake_omp.calculation.tac.procedure import NoTacError
from hake_omp.calculation.tac.rule import baseline, calculate

# The rule is run once for each subset of the series.
_MOST_SERIES = 16
_COLUMNS = ["cause", "species", "series", "effect_t"]


def effects_by_series(case: Case) -> pd.DataFrame:
    """Rows that add up to the change before the limits. `steady` is the change if no series had moved.

    If the formula has no value for some subset, the one row is `unsplit`.
    """
    own = case.calculate()
    change_t = (own.total["unconstrained_t"] - own.total["previous_tac_t"]).item()
    series = [one for one in own.measures.series if one.slope is not None or one.level is not None]
    if len(series) > _MOST_SERIES:
        return pd.DataFrame([("unsplit", None, None, change_t)], columns=_COLUMNS)
    subsets = np.arange(2 ** len(series))
    has_moved = (subsets >> np.arange(len(series))[:, None]) % 2 == 1
    try:
        measures = _of_subsets(case, own.measures, series, has_moved)
        totals = calculate(
            case.procedure, case.tac_year, measures, baseline(case.procedure, case.tac_year, case.history)
        )
        values = np.broadcast_to(totals.total["unconstrained_t"], subsets.shape)
    except NoTacError:
        values = np.full(len(subsets), np.nan)
    if np.isnan(values).any():
        return pd.DataFrame([("unsplit", None, None, change_t)], columns=_COLUMNS)

    rows: list[tuple[str, str | None, str | None, float]] = []
    for place, one in enumerate(series):
        without = subsets[~has_moved[place]]
        weights = 1 / (len(series) * comb(len(series) - 1, has_moved[:, without].sum(axis=0)))
        rows.append(
            ("series", one.rule.species, one.rule.series, weights @ (values[without + 2**place] - values[without]))
        )
    return pd.DataFrame([*rows, ("steady", None, None, change_t - (values[-1] - values[0]))], columns=_COLUMNS)


def _of_subsets(case: Case, now: Measures, series: list[SeriesMeasure], has_moved: np.ndarray) -> Measures:
    """Each species' trend and level, with a draw for each subset."""
    lagged = tuple(replace(rule, lag_years=rule.lag_years + 1) for rule in case.procedure.series)
    earlier = replace(case.procedure, series=lagged, needs_every_cpue_year=False)
    levels_before = {one.rule.key: one.level for one in measure(earlier, case.tac_year, case.observations).series}
    trend, level = dict.fromkeys(now.trend, np.zeros(1)), dict.fromkeys(now.level, np.zeros(1))
    for one, moved in zip(series, has_moved, strict=True):
        species, before = one.rule.species, levels_before[one.rule.key]
        if one.slope is not None:
            trend[species] = trend[species] + now.weight(one) * one.slope * moved
        if one.level is not None:
            own = np.where(moved, one.level, one.level if before is None else before)
            level[species] = level[species] + now.weight(one, "level") * own
    return replace(now, trend=trend, level=level)
