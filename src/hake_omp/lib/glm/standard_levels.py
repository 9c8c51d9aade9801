"""The one level of each factor at which both parts of a delta model are predicted.

Each part has its own median effect. The two can belong to different levels, and their product then describes no
fishing at all. So one real level is chosen, from those that the catches support.
"""

import numpy as np
import pandas as pd
from scipy.special import log_expit

from hake_omp.lib.glm.least_squares import Fit
from hake_omp.lib.glm.model import MEDIAN, MODE, Flags, Model
from hake_omp.lib.glm.prediction import commonest, median_effects

# A set of levels with less than this share of the rows that caught something cannot stand for the fishery.
LEAST_SHARE = 0.2


def shared_levels(
    model: Model, data: pd.DataFrame, is_caught: Flags, is_uncertain: Flags, positive: Fit, presence: Fit | None
) -> dict[str, object]:
    """A level for each factor that `model`, of the chance of a catch, holds at its median or its mode.

    `is_uncertain` marks the rows that `presence` was fitted to.
    """
    factors = {factor for term in model.parsed_terms() for factor in term.factors}
    rates, logits = median_effects(positive), median_effects(presence) if presence else {}
    chosen = {}
    for factor, setting in model.standard.items():
        if factor not in factors or setting not in (MEDIAN, MODE):
            continue
        column = data[factor]
        is_supported = _supported(column, data[model.time], is_caught, is_uncertain)
        if setting == MODE:
            chosen[factor] = commonest(column[is_supported])
            continue
        log_rates = _within(rates[factor], column[is_supported])
        if presence and log_rates.index.isin(logits[factor].index).any():
            log_rates = _within(log_rates, logits[factor].index)
            own = logits[factor]
            # Each level's chance of a catch, with the other terms as they are in the average row.
            others = presence.design.times(presence.coefficients) - presence.design.block(factor).times(
                presence.coefficients
            )
            log_rates = log_rates + log_expit(others.mean() + own[log_rates.index])
        chosen[factor] = _weighted_median(log_rates, column[is_caught].value_counts())
    return chosen


def _supported(column: pd.Series, times: pd.Series, is_caught: Flags, is_uncertain: Flags) -> Flags:
    """The rows of the levels that the standard may be.

    A level that always catches hides every change in the chance of a catch, so levels that sometimes miss come first.
    They give way if they have few of the catches, or none at a time when the others had some.
    """
    sometimes_misses = column.isin(column[is_uncertain & is_caught].unique()).to_numpy()
    never_misses = column.isin(column[is_caught].unique()).to_numpy() & ~sometimes_misses
    share = sometimes_misses[is_caught].mean()
    covers_every_time = times[is_caught].isin(times[is_caught & sometimes_misses].unique()).all()
    if share > 1 - LEAST_SHARE or (share >= LEAST_SHARE and covers_every_time):
        return sometimes_misses
    return never_misses


def _within(effects: pd.Series, levels: pd.Series | pd.Index) -> pd.Series:
    """The effects of these levels, or all of them if that would leave none."""
    is_among = effects.index.isin(levels.unique())
    return effects[is_among] if is_among.any() else effects


def _weighted_median(values: pd.Series, weights: pd.Series) -> object:
    ordered = values.round(9).sort_index().sort_values(kind="stable").index
    totals = np.cumsum([weights[level] for level in ordered])
    return ordered.tolist()[int(np.searchsorted(totals, totals[-1] / 2))]
