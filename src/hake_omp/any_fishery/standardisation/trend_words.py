"""An index by year, in the words that open a report."""

import numpy as np
import pandas as pd
from scipy.special import stdtrit

_FEWEST_YEARS = 3
_LEAST_PERCENT = 0.05


def trend_words(series: pd.Series) -> str:
    """What follows the index's name in a sentence, such as "fell by about 3% a year from 2004 to 2015".

    The trend is the line through ln(index). It is uncertain if its 95% interval, from the scatter, includes zero.
    """
    known = series[series > 0].sort_index()
    if len(known) < _FEWEST_YEARS:
        return "has too few years to show a trend"
    years, logs = known.index.to_numpy(dtype=float), np.log(known.to_numpy(dtype=float))
    years, logs, freedom = years - years.mean(), logs - logs.mean(), len(known) - 2
    slope = years @ logs / (years @ years)
    error = np.sqrt(((logs - slope * years) ** 2).sum() / freedom / (years @ years))
    period, percent = f"from {known.index[0]} to {known.index[-1]}", abs(100 * np.expm1(slope))
    change = f"{'rose' if slope > 0 else 'fell'} by about {percent:.1f}% a year {period}"
    if percent < _LEAST_PERCENT:
        return f"shows no trend {period}"
    if abs(slope) <= stdtrit(freedom, 0.975) * error:
        return f"{change}, but it varies so much that this trend is uncertain"
    return change


def last_value_words(series: pd.Series) -> str:
    """A sentence that compares the last year that has a value with the mean. It is empty for a single year."""
    known = series.dropna().sort_index()
    if len(known) < 2:
        return ""
    percent = round(100 * (known.iloc[-1] / known.mean() - 1))
    place = f"{abs(percent)}% {'above' if percent > 0 else 'below'}" if percent else "equal to"
    return f"In {known.index[-1]} it was {place} the mean of all years."
