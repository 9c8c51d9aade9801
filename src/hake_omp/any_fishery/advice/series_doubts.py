"""Values of a series that cannot be real, or that are unusual. Only those that the advice reads are questioned."""

import re
import statistics
from collections.abc import Collection, Iterator, Mapping
from itertools import pairwise

import numpy as np

from hake_omp.any_fishery.verdicts import Doubt
from hake_omp.lib.errors import listing

Values = Mapping[int, float]

# A value is unusual if it is this many times too large or too small. A misplaced decimal point gives 10.
UNUSUAL = 8
# No steady series jumps by this much in a year, but the smallest change of unit, 100, does.
_OTHER_UNIT = 50
# A series is steady if it usually changes by less than this factor in a year.
_STEADY = 2
# A 0 is believed if a value near it is this many times below the usual one, or if this share of the series is 0.
_NEAR_ZERO, _OFTEN_ZERO = 4, 1 / 3
# A step is at least this factor, and at least this many times the usual change, on the log scale.
_STEP, _STEP_OVER_USUAL = 1.3, 4
_BLANK_IT = "If it means that there is no value, leave the cell blank."


def value_doubts(place: str, name: str, series: Values, read: Collection[int], is_in_ratio: bool) -> Iterator[Doubt]:
    """`read` has the years that the advice reads. `is_in_ratio` says that the formula takes a ratio of the series."""
    codes = {year for year in series if _is_a_code(series, year)}
    for year in sorted(codes & set(read)):
        message = f"{place}: {name} is {series[year]:g} in {year}, which looks like a code."
        yield Doubt("code_in_series", [name, year, f"{series[year]:g}"], message, [_BLANK_IT])
    values = {year: value for year, value in series.items() if year not in codes}
    if _has_both_signs(values):
        yield _centred(place, name, values, is_in_ratio)
        return
    positive = {year: value for year, value in values.items() if value > 0}
    for year in sorted(values.keys() & set(read)):
        value, facts = values[year], [name, year, f"{values[year]:g}"]
        opening = f"{place}: {name} is {value:g} in {year}"
        if value < 0:
            yield Doubt("code_in_series", facts, f"{opening}, but is not negative in other years.", [_BLANK_IT])
        elif not (near := list(_nearest(positive, year, 10).values())):
            continue
        elif value == 0:
            comes_near = min(near) < statistics.median(near) / _NEAR_ZERO
            could_be_real = comes_near or len(positive) < (1 - _OFTEN_ZERO) * len(values)
            message = f"{opening}, but from {min(near):g} to {max(near):g} in the nearest years."
            yield Doubt("zero_in_series", facts, message, [_BLANK_IT], could_be_real)
        elif usual := _level_in_other_unit(positive, year, read):
            message = f"{opening}, but about {usual:g} in other years."
            yield Doubt("series_unit", facts, message, ["If it is in another unit, convert it."])
        elif usual := _level_if_unusual(positive, year):
            yield Doubt("unusual_in_series", facts, f"{opening}, but about {usual:g} in the nearest years.")


def _is_a_code(series: Values, year: int) -> bool:
    """Such as -999, or a 9999 that is far above the other values."""
    value = series[year]
    largest = max((abs(other) for other in series.values() if other != value), default=None)
    if not re.fullmatch(r"-?99+(\.9+)?", f"{value:.12g}"):
        return False
    if value < 0 and all(other >= 0 for other in series.values() if other != value):
        return True
    return largest is not None and abs(value) > 2 * largest


def _has_both_signs(values: Values) -> bool:
    """Whether its negative values are part of its scatter, as those of logarithms and anomalies are."""
    negative, others = {value for value in values.values() if value < 0}, [v for v in values.values() if v >= 0]
    if len(negative) != 1:
        return bool(negative)
    (value,) = negative
    return not others or (value % 1 != 0 and np.mean(others) - value < 4 * np.std(others))


def _centred(place: str, name: str, values: Values, is_in_ratio: bool) -> Doubt:
    years = [year for year, value in values.items() if value < 0]
    message = f"{place}: {name} is negative in {listing(years)}, as logarithms or differences from a mean can be."
    if not is_in_ratio:
        return Doubt("centred_series", [name], message, could_be_real=True)
    remedies = [
        "If the values are logarithms, such as a GLM's year effects, give the exponential of each.",
        "If they are differences from a mean, give the values before the mean was subtracted.",
    ]
    return Doubt("centred_series", [name], f"{message} A ratio of such values has no meaning.", remedies)


def _nearest(series: Values, year: int, count: int) -> dict[int, float]:
    years = sorted(series.keys() - {year}, key=lambda other: (abs(other - year), other))[:count]
    return {other: series[other] for other in years}


def is_far(value: float, usual: float, factor: float = UNUSUAL) -> bool:
    """Whether one is at least that many times the other."""
    return not usual / factor < value < usual * factor


def _changes(positive: Values) -> dict[int, float]:
    """The log of each value over the one before it."""
    return {year: float(np.log(positive[year] / positive[before])) for before, year in pairwise(sorted(positive))}


def _level_in_other_unit(positive: Values, year: int, read: Collection[int]) -> float | None:
    """The level of the nearest years, or of the years that are read, if a steady series jumps from it to this value."""
    sizes = np.abs(list(_changes(positive).values()))
    ordinary = sizes[sizes < np.log(_OTHER_UNIT)]
    if len(ordinary) == len(sizes) or (len(ordinary) and np.median(ordinary) > np.log(_STEADY)):
        return None
    groups = (_nearest(positive, year, 5).values(), [positive[other] for other in read if other in positive])
    levels = (statistics.median_low(group) for group in groups if len(group) > 1)
    return next((level for level in levels if is_far(positive[year], level, _OTHER_UNIT)), None)


def _level_if_unusual(positive: Values, year: int) -> float | None:
    near = _nearest(positive, year, 5)
    usual = expected = statistics.median(near.values())
    if len(near) > 2:
        # A steep and steady trend takes the end of a series far from the median, but not from the trend.
        expected = float(np.exp(np.polyfit(np.array(list(near)) - year, np.log(list(near.values())), 1)[1]))
    return usual if is_far(positive[year], usual) and is_far(positive[year], expected) else None


def step_doubts(
    place: str, name: str, series: Values, read: Collection[int], labels: Mapping[str, Mapping[int, str]]
) -> Iterator[Doubt]:
    """A step between the years that are read, just where one of the unread columns in `labels` changes."""
    positive = {year: value for year, value in series.items() if value > 0}
    changes, pairs = _changes(positive), list(pairwise(sorted(positive)))
    for column, label in labels.items():
        breaks = {year: before for before, year in pairs if label.get(year) != label.get(before)}
        others = [abs(change) for year, change in changes.items() if year not in breaks]
        # A column that changes in most years is another series, and marks nothing.
        if len(others) < max(2, 2 * len(breaks)):
            continue
        least = max(np.log(_STEP), _STEP_OVER_USUAL * np.median(others), np.quantile(others, 0.9))
        for year, before in breaks.items():
            old, new, factor = label.get(before, ""), label.get(year, ""), positive[year] / positive[before]
            if min(read) < year <= max(read) and abs(changes[year]) > least and not _moves_alike(old, new, factor):
                message = (
                    f"{place}: {name} changes by a factor of {factor:.3g} in {year}, just where the column {column}, "
                    "which the formula does not read, changes."
                )
                remedy = f"If {column} changes its scale, calibrate {name}, so that all its years are on one scale."
                yield Doubt("step_with_column", [name, column, year], message, [remedy])


def _moves_alike(old: str, new: str, factor: float) -> bool:
    """As a TAC does, which the catch follows. Codes for ships are seldom numbers of that size and ratio."""
    try:
        return float(old) >= 10 and not is_far(float(new) / float(old), factor, _STEP)
    except ValueError:
        return False
