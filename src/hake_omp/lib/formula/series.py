"""The functions of a series of years."""

import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from functools import partial
from itertools import pairwise

import numpy as np

from hake_omp.lib.formula.functions import Values

_SUMMARIES: dict[str, Callable[[list[float]], Values]] = {
    "value": np.mean,
    "mean": np.mean,
    "sd": partial(np.std, ddof=1),
    "highest": np.max,
    "lowest": np.min,
}


def log_slope(years: Sequence[float], values: Values) -> Values:
    """The slope of ln(value) on year, by ordinary least squares, for each column of values."""
    centred = np.asarray(years) - np.mean(years)
    return np.atleast_1d(centred @ np.log(values) / (centred @ centred))


@dataclass(frozen=True)
class Window:
    """What one call of such a function reads. `series` has the values by year; None if there is no such series."""

    function: str
    name: str
    series: Mapping[int, float] | None
    first: float
    last: float

    @property
    def present(self) -> dict[int, float]:
        """The window's values, by year."""
        return {year: value for year, value in sorted((self.series or {}).items()) if self.first <= year <= self.last}

    @property
    def span(self) -> str:
        """Its years, in words."""
        return _span(self.first, self.last)

    @property
    def missing(self) -> list[str]:
        """Each run of years that has no value, in words."""
        years = [math.ceil(self.first) - 1, *self.present, math.floor(self.last) + 1]
        return [_span(before + 1, after - 1) for before, after in pairwise(years) if after - before > 1]

    @property
    def problem(self) -> str | None:
        """Why the function has no value, if it has none."""
        if self.series is None:
            return f"the data have no column {self.name}"
        if self.first > self.last:
            return f"the years of {self.function} end before they start: {self.span}"
        if not self.present:
            return f"{self.name} has no value for {self.span}"
        if self.function == "sd" and len(self.present) < 2:
            return f"an SD needs two years, and {self.name} has only one in {self.span}"
        if self.function == "slope":
            if len(self.present) < 2:
                return f"a slope needs two years, and {self.name} has only one in {self.span}"
            for year, value in self.present.items():
                if value <= 0:
                    return f"a slope needs values above 0, and {self.name} is {value:g} in {year}"
        return None

    @property
    def value(self) -> float:
        """The function's value, or NaN."""
        if self.problem:
            return math.nan
        years, values = list(self.present), list(self.present.values())
        return float(log_slope(years, values)[0] if self.function == "slope" else _SUMMARIES[self.function](values))


def _span(first: float, last: float) -> str:
    return f"{first:g}" if first == last else f"{first:g} to {last:g}"
