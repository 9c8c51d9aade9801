"""What looks absurd in the series, the limits or the result of a formula. It can be real, so it is a warning."""

import re
from collections.abc import Iterator

import numpy as np

from hake_omp.advice.series_table import SeriesTable
from hake_omp.errors import listing
from hake_omp.formula.evaluation import Evaluation
from hake_omp.formula.series import Window
from hake_omp.formula.syntax import Call, Name, Node, Number
from hake_omp.formula.terms import RESULT, is_parameter

# A value is absurd if it is this many times too large or too small. A misplaced decimal point gives 10.
_ABSURD = 8
# As a fraction, a rise of this much would be 300%.
_ABSURD_RISE = 3
_MOST_OVER_THE_PAST = 2
_A_CATCH = re.compile(r"catch|advice|tac|landing|yield|quota|abc", re.IGNORECASE)


def doubts(evaluation: Evaluation, table: SeriesTable) -> Iterator[str]:
    """Only what the advice needs is questioned."""
    needed, windows, of_limits = evaluation.needed([RESULT]), [], []
    for term in (term for key, term in evaluation.formula.terms.items() if key in needed):
        for node in evaluation.counted_nodes(term.tree):
            if not isinstance(node, Call) or np.isnan(evaluation.of(node)):
                continue
            if node.series:
                windows.append(evaluation.window(node))
            elif doubt := _percentage(evaluation, node) or _far_limit(evaluation, node):
                of_limits.append(f"{term.source}: {term.key}: {doubt}")
    for window in windows:
        yield from _gaps(window)
        yield from (f"{table.name}: {doubt}" for doubt in _odd_values(window))
    yield from of_limits
    yield from _odd_result(float(evaluation[RESULT]), windows)


def _gaps(window: Window) -> Iterator[str]:
    if window.missing:
        yield (
            f"{window.name} has no value for {listing(window.missing)}. Its {window.function} over "
            f"{window.span} uses only the years that have one."
        )


def _odd_values(window: Window) -> Iterator[str]:
    """A negative value is often a code for `missing`. One far from its neighbours may be in another unit."""
    series = window.series or {}
    for year, value in window.present.items():
        nearest = sorted(series.keys() - {year}, key=lambda other: abs(other - year))[:5]
        usual = float(np.median([series[other] for other in nearest])) if nearest else 0
        # A steep and steady trend takes the end of a series far from the median, but not from the trend.
        expected = _on_the_trend({other: series[other] for other in nearest if series[other] > 0}, year) or usual
        if value < 0:
            yield (
                f"{window.name} is {value:g} in {year}, and that value is used. "
                "If it means that there is no value, leave the cell blank."
            )
        elif usual > 0 and _is_far(value, usual) and _is_far(value, expected):
            yield (
                f"{window.name} is {value:g} in {year}, but about {usual:g} in the nearest years. That value is used. "
                "Is it in another unit? If it means that there is no value, leave the cell blank."
            )


def _is_far(value: float, usual: float) -> bool:
    return not usual / _ABSURD < value < usual * _ABSURD


def _on_the_trend(others: dict[int, float], year: int) -> float | None:
    if len(others) < 3:
        return None
    return float(np.exp(np.polyfit(np.array(list(others)) - year, np.log(list(others.values())), 1)[1]))


def _is_given(node: Node) -> bool:
    return isinstance(node, Number) or (isinstance(node, Name) and is_parameter(node.key))


def _percentage(evaluation: Evaluation, node: Call) -> str | None:
    """As in 1 - cap, with a cap of 20."""
    if node.function not in ("+", "-") or node.arguments[0] != Number(1) or not _is_given(share := node.arguments[1]):
        return None
    value = float(evaluation.of(share))
    if not (value > 1 if node.function == "-" else value >= _ABSURD_RISE):
        return None
    name, result = share.text if isinstance(share, Name) else f"{value:g}", float(evaluation.of(node))
    return f"1 {node.function} {name} is {result:g}. Is {value:g} a percentage? If so, write {value / 100:g}."


def _far_limit(evaluation: Evaluation, node: Call) -> str | None:
    """A limit that binds from so far away that it must be in another unit, or that is 0."""
    if node.function not in ("clamp", "min", "max"):
        return None
    limited = [one for one in node.arguments if not _is_given(one)]
    if node.function == "clamp":
        limited = [node.arguments[0]]
    if len(limited) != 1:
        return None
    before, after = float(evaluation.of(limited[0])), float(evaluation.of(node))
    if before > 0 and after > 0 and not 1 / _ABSURD < after / before < _ABSURD:
        return f"{node.function} turns {before:g} into {after:g}. Is its limit in another unit, or a percentage?"
    return None


def _odd_result(advice_t: float, windows: list[Window]) -> Iterator[str]:
    """Against the past catches or advice that the formula reads. Their series is known only by its name."""
    past = [window for window in windows if _A_CATCH.search(window.name) and "rate" not in window.name.lower()]
    if advice_t == 0:
        yield "The advice is 0 t. Check that the formula is meant to close the fishery."
    elif past:
        highest = max(value for window in past for value in (window.series or {}).values())
        name, lowest = past[0].name, min(value for window in past for value in window.present.values())
        if advice_t > _MOST_OVER_THE_PAST * highest > 0:
            yield f"The advice is {advice_t / highest:.3g} times the highest {name} in the data. Check its limits."
        elif advice_t < lowest / _ABSURD:
            yield f"The advice is only {advice_t / lowest:.2%} of the lowest {name} that it uses. Check its units."
