"""A term's working: its expression with the numbers filled in. It is arithmetic that DuckDB can check."""

from itertools import pairwise

import numpy as np

from hake_omp.lib.formula.evaluation import Evaluation
from hake_omp.lib.formula.syntax import COMPARISONS, SERIES_FUNCTIONS, YEAR, Call, Node, keys_in, walk
from hake_omp.lib.formula.terms import is_parameter
from hake_omp.lib.wording import significant

DIGITS = 8
# How tightly each operator holds its arguments. A number or a function's call holds tightest.
_RANKS = {"or": 1, "and": 2, "not": 3, **dict.fromkeys(COMPARISONS, 4), "+": 5, "-": 5, "*": 6, "/": 6, "^": 7}
_NEGATIVE, _TIGHTEST = 5, 8
_TESTS = ("or", "and", "not", *COMPARISONS)
_SQL_NAMES = {"min": "least", "max": "greatest"}
_Written = tuple[str, int]


def figure(value: float) -> str:
    """A number as a working shows it."""
    if np.isnan(value):
        return "null"
    return significant(value, DIGITS)


def working(evaluation: Evaluation, node: Node) -> str:
    """For a single draw."""
    return _written(evaluation, node)[0]


def chosen_branch(evaluation: Evaluation, node: Node) -> Node:
    """The node, without the guards and choices at its top that the parameters alone decide."""
    while isinstance(node, Call) and (node.function == "if" or node.is_guard):
        if node.function != "if":
            node = node.arguments[0]
            continue
        counted = evaluation.counted_arguments(node)
        reads_series = any(isinstance(one, Call) and one.series for one in walk(counted[0]))
        reads_terms = any(key != YEAR and not is_parameter(key) for key in keys_in(counted[0]))
        if len(counted) == 1 or ((reads_series or reads_terms) and not node.is_guard):
            break
        node = counted[1]
    return node


def _written(evaluation: Evaluation, node: Node, is_test: bool = False) -> _Written:
    node = chosen_branch(evaluation, node)

    def part(argument: Node, rank: int = 0, is_test: bool = False) -> str:
        text, own_rank = _written(evaluation, argument, is_test)
        return text if own_rank >= rank else f"({text})"

    value = evaluation.of(node).item()
    shown_as_value = ("given", "step", "normal_cdf", *SERIES_FUNCTIONS, *(() if is_test else _TESTS))
    if not isinstance(node, Call) or node.function in shown_as_value or np.isnan(value):
        return figure(value), _NEGATIVE if value < 0 else _TIGHTEST

    function, arguments = node.function, node.arguments
    if function == "negative":
        return f"-{part(arguments[0], _TIGHTEST)}", _NEGATIVE
    if function == "not":
        return f"not {part(arguments[0], _TIGHTEST, is_test=True)}", _RANKS[function]
    if rank := _RANKS.get(function):
        of_tests = function in ("and", "or")
        left = part(arguments[0], _TIGHTEST if function == "^" else rank, of_tests)
        return f"{left} {function} {part(arguments[1], rank + 1, of_tests)}", rank
    if function == "interpolate":
        return _interpolation([evaluation.of(argument).item() for argument in arguments], value)
    texts = [part(argument, is_test=function == "if" and place == 0) for place, argument in enumerate(arguments)]
    if function == "clamp":
        return "least(greatest({}, {}), {})".format(*texts), _TIGHTEST
    return f"{_SQL_NAMES.get(function, function)}({', '.join(texts)})", _TIGHTEST


def _interpolation(values: list[float], result: float) -> _Written:
    """The line between the two points on either side of x."""

    def bracketed(value: float) -> str:
        return f"({figure(value)})" if value < 0 else figure(value)

    x, points = values[0], zip(values[1::2], values[2::2], strict=True)
    for (x1, y1), (x2, y2) in pairwise(points):
        if x1 < x < x2:
            return "{2} + ({4} - {2}) * ({0} - {1}) / ({3} - {1})".format(*map(bracketed, (x, x1, y1, x2, y2))), _RANKS[
                "+"
            ]
    return bracketed(result), _TIGHTEST
