"""Everything that `advise` questions in the data, the formula and the result. The register says what stops it."""

import re
from collections import defaultdict
from collections.abc import Iterator, Mapping

import numpy as np

from hake_omp.any_fishery.advice.limit_doubts import limit_doubts
from hake_omp.any_fishery.advice.rule_file import RuleFile
from hake_omp.any_fishery.advice.series_doubts import UNUSUAL, step_doubts, value_doubts
from hake_omp.any_fishery.advice.series_table import SeriesTable
from hake_omp.any_fishery.verdicts import Doubt
from hake_omp.lib.errors import did_you_mean, listing, nearest
from hake_omp.lib.formula.evaluation import Evaluation
from hake_omp.lib.formula.series import Window
from hake_omp.lib.formula.syntax import Call, Name, Node, Number
from hake_omp.lib.formula.terms import RESULT, Term
from hake_omp.lib.reader.schema import fold

_MOST_OVER_THE_PAST = 2
_A_CATCH = re.compile(r"catch|advice|tac|landing|yield|quota|abc", re.IGNORECASE)


def doubts(rule: RuleFile, evaluation: Evaluation, table: SeriesTable) -> Iterator[Doubt]:
    """Only what the advice needs can stop it."""
    needed = evaluation.needed([RESULT])
    calls = [
        (term, node)
        for key, term in evaluation.formula.terms.items()
        if key in needed
        for node in evaluation.counted_nodes(term.tree)
        if isinstance(node, Call)
    ]
    valued = [(term, call) for term, call in calls if not np.isnan(evaluation.of(call))]
    windows = [evaluation.window(call) for _, call in valued if call.series]
    read = _years_read(windows)

    yield from _of_reader(table, read)
    for key, comma in rule.commas:
        yield Doubt("comma_in_formula", comma.facts, comma, comma.remedies, could_be_real=key not in needed)
    yield from rule.unused
    yield from _absent_columns(rule, table, {call.series for _, call in calls})
    yield from (_gap(window) for window in windows if window.missing)
    in_ratios = _series_in_ratios(evaluation, calls)
    for name, years in read.items():
        yield from value_doubts(table.name, name, table.series[name], years, name in in_ratios)
        yield from step_doubts(table.name, name, table.series[name], years, table.labels)
    for term, call in valued:
        yield from limit_doubts(evaluation, term, call)
    yield from _odd_result(float(evaluation[RESULT]), windows)


def _years_read(windows: list[Window]) -> dict[str, set[int]]:
    """Of the highest and the lowest value, only that one counts."""
    read: dict[str, set[int]] = defaultdict(set)
    for window in windows:
        is_extreme = window.function in ("highest", "lowest")
        read[window.name] |= {year for year, value in window.present.items() if not is_extreme or value == window.value}
    return read


def _of_reader(table: SeriesTable, read: Mapping[str, set[int]]) -> Iterator[Doubt]:
    for found in table.notices:
        years = [
            year
            for name, own in read.items()
            if found.column is None or fold(found.column) in (fold(name), "year")
            for year in own
        ]
        yield found.doubt(is_used=bool(years) and (found.years is None or not found.years.isdisjoint(years)))


def _absent_columns(rule: RuleFile, table: SeriesTable, asked_for: set[str | None]) -> Iterator[Doubt]:
    for name in (name for name in rule.series if name not in table.series):
        message = f"{table.name} has no column {name}.{did_you_mean(name, table.unused_columns)}"
        if name in asked_for and (header := nearest(name, table.unused_columns, 0.8)):
            yield Doubt("absent_series", [name], message, [f"If {header} is that series, call the column {name}."])
        else:
            yield Doubt("absent_series", [name], message, could_be_real=True)


def _gap(window: Window) -> Doubt:
    message = (
        f"{window.name} has no value for {listing(window.missing)}. Its {window.function} over "
        f"{window.span} uses only the years that have one."
    )
    return Doubt("gap_in_series", [window.name, *window.missing], message)


def _series_in_ratios(evaluation: Evaluation, calls: list[tuple[Term, Call]]) -> set[str]:
    """The series whose level is divided by another quantity, or divides one. Their 0 must mean none."""

    def levels(node: Node) -> Iterator[str]:
        if isinstance(node, Name) and node.key in evaluation.formula.terms:
            yield from levels(evaluation.formula.terms[node.key].tree)
        elif isinstance(node, Call) and node.series:
            yield from [node.series] if node.function != "sd" else []
        elif isinstance(node, Call) and node.function in ("*", "/", "+"):
            is_shifted = node.function == "+" and any(isinstance(one, Number) for one in node.arguments)
            yield from [] if is_shifted else (name for one in node.arguments for name in levels(one))

    ratios = (call for _, call in calls if call.function == "/" and not isinstance(call.arguments[1], Number))
    return {name for call in ratios for name in levels(call)}


def _odd_result(advice_t: float, windows: list[Window]) -> Iterator[Doubt]:
    """Against the past catches or advice that the formula reads. Their series is known only by its name."""
    past = [window for window in windows if _A_CATCH.search(window.name) and "rate" not in window.name.lower()]
    if advice_t == 0:
        yield Doubt("unusual_advice", [], "The advice is 0 t. Check that the formula is meant to close the fishery.")
    elif past and advice_t > 0:
        highest = max(value for window in past for value in (window.series or {}).values())
        name, lowest = past[0].name, min(value for window in past for value in window.present.values())
        if advice_t > _MOST_OVER_THE_PAST * highest > 0:
            message = f"The advice is {advice_t / highest:.3g} times the highest {name} in the data. Check its limits."
            yield Doubt("unusual_advice", [name], message)
        elif advice_t < lowest / UNUSUAL:
            message = f"The advice is only {advice_t / lowest:.2%} of the lowest {name} that it uses. Check its units."
            yield Doubt("unusual_advice", [name], message)
