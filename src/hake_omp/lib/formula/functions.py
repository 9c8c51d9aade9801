"""The operators and functions, on arrays of draws. NaN stands for no value, and passes through every one of them."""

import math
from collections.abc import Callable, Sequence
from functools import reduce
from itertools import pairwise
from typing import Any

import numpy as np

Values = Any
"""A number, or an array with one number for each draw."""

# Numbers this close differ only by the computer's rounding, as 0.1 + 0.2 and 0.3 do. They count as equal, as they do
# in a spreadsheet, so that a ratio of exactly 1.15 is never below a step at 1.15.
_EQUAL_WITHIN = 2.0**-48
# For the same reason, `round` first rounds to this many more digits.
GUARD_DIGITS = 9


def _minus(a: Values, b: Values) -> Values:
    difference = a - b
    return np.where(np.abs(difference) < _EQUAL_WITHIN * np.abs(a), 0.0, difference)


def _unless_missing(result: Values, *arguments: Values) -> Values:
    return np.where(reduce(np.logical_or, map(np.isnan, arguments)), np.nan, result)


def _comparison(compare: Callable[[Values, Values], Values]) -> Callable[[Values, Values], Values]:
    return lambda a, b: _unless_missing(compare(_minus(a, b), 0), a, b)


def _if(test: Values, a: Values, b: Values) -> Values:
    return _unless_missing(np.where(test != 0, a, b), test)


def _clamp(x: Values, low: Values, high: Values) -> Values:
    return np.where(_minus(low, high) > 0, np.nan, np.minimum(np.maximum(x, low), high))


def _round(x: Values, digits: Values = 0.0) -> Values:
    digits = np.trunc(digits)
    # A whole power of ten is exact, and its inverse is not.
    up, down = 10.0 ** np.maximum(digits, 0), 10.0 ** np.maximum(-digits, 0)
    scaled = np.abs(x) * up / down
    whole = np.floor(scaled)
    return np.sign(x) * (whole + (np.round(scaled - whole, GUARD_DIGITS) >= 0.5)) / up * down + 0.0


def is_rising(edges: Sequence[Values]) -> Values:
    """Whether each of a table's x values is above the one before it."""
    return reduce(np.logical_and, (_minus(b, a) > 0 for a, b in pairwise(edges)), True)


def _from_table(x: Values, edges: Sequence[Values], below: Values, pieces: Sequence[Values]) -> Values:
    result = below
    for edge, piece in zip(edges, pieces, strict=True):
        result = np.where(_minus(x, edge) >= 0, piece, result)
    return _unless_missing(np.where(is_rising(edges), result, np.nan), x, *edges)


def _step(x: Values, *table: Values) -> Values:
    return _from_table(x, table[::2], np.nan, table[1::2])


def _interpolate(x: Values, *table: Values) -> Values:
    points = zip(table[::2], table[1::2], strict=True)
    lines = [y1 + (y2 - y1) * (x - x1) / (x2 - x1) for (x1, y1), (x2, y2) in pairwise(points)]
    return _from_table(x, table[::2], table[1], [*lines, table[-1]])


FUNCTIONS: dict[str, Callable[..., Values]] = {
    "+": lambda a, b: _minus(a, -b),
    "-": _minus,
    "*": np.multiply,
    "/": np.divide,
    "^": lambda a, b: _unless_missing(np.power(a, b), a, b),
    "negative": lambda a: 0.0 - a,
    "<": _comparison(np.less),
    "<=": _comparison(np.less_equal),
    "==": _comparison(np.equal),
    "!=": _comparison(np.not_equal),
    ">=": _comparison(np.greater_equal),
    ">": _comparison(np.greater),
    "and": lambda a, b: _if(a, _if(b, 1.0, 0.0), 0.0),
    "or": lambda a, b: _if(a, 1.0, _if(b, 1.0, 0.0)),
    "not": lambda a: _if(a, 0.0, 1.0),
    "if": _if,
    "given": lambda a: np.where(np.isnan(a), 0.0, 1.0),
    "min": lambda *values: reduce(np.minimum, values),
    "max": lambda *values: reduce(np.maximum, values),
    "abs": np.abs,
    "exp": np.exp,
    "ln": np.log,
    "sqrt": np.sqrt,
    "normal_cdf": np.vectorize(lambda x: math.erfc(-x / math.sqrt(2)) / 2, otypes=[float]),
    "clamp": _clamp,
    "round": _round,
    "step": _step,
    "interpolate": _interpolate,
}


def why_no_value(function: str, values: Sequence[float]) -> str:
    """Why the function gives no value for these arguments, each of which has one."""
    if function == "/" and values[1] == 0:
        return f"it divides {values[0]:g} by 0"
    if function in ("ln", "sqrt"):
        return f"it takes {function} of {values[0]:g}"
    if function == "^":
        return f"it raises {values[0]:g} to the power {values[1]:g}"
    if function == "clamp":
        return f"the low end of clamp, {values[1]:g}, is above its high end, {values[2]:g}"
    if function in ("step", "interpolate") and not is_rising(values[1::2]):
        return f"the x values of {function} must rise, but are {', '.join(f'{x:g}' for x in values[1::2])}"
    if function == "step":
        return f"{values[0]:g} is below the first step, which starts at {values[1]:g}"
    return "a number in it is too large"
