"""From a table of years and series, and a formula, to one year's advice."""

from collections.abc import Iterator
from os import PathLike
from pathlib import Path

import numpy as np
import pandas as pd

from hake_omp.advice.result import Advice
from hake_omp.advice.rule_file import read_rule
from hake_omp.advice.series_table import SeriesTable, read_series
from hake_omp.errors import UserError, did_you_mean, listing
from hake_omp.formula.evaluation import Evaluation
from hake_omp.formula.syntax import YEAR, Call
from hake_omp.formula.terms import RESULT, parameter_key
from hake_omp.inputs.options import DECIMAL_MARKS, ReadOptions
from hake_omp.procedures.formula_entries import YEARS


def advise(
    data: str | PathLike[str] | pd.DataFrame,
    procedure: str | PathLike[str],
    year: int,
    output: str | PathLike[str] | None = None,
    decimal_mark: str = DECIMAL_MARKS[0],
) -> Advice:
    """Apply a procedure file's formula to any stock.

    data: a file or a data frame, with a column of years and a column for each series. year: the year of the advice.
    output: a folder for terms.csv, report.html and calculation.xlsx. If there is no advice, it raises UserError.
    """
    if year not in range(YEARS[0], YEARS[1] + 1):
        raise UserError(f"The year must be a whole number from {YEARS[0]} to {YEARS[1]}, not {year!r}.")
    if decimal_mark not in DECIMAL_MARKS:
        raise UserError(f"decimal_mark cannot be {decimal_mark!r}. The choices are: {', '.join(DECIMAL_MARKS)}.")
    rule, options = read_rule(Path(procedure)), ReadOptions(decimal_mark=decimal_mark)
    table = read_series(data if isinstance(data, pd.DataFrame) else Path(data), rule.series, options)
    inputs = {parameter_key(name): value for name, value in rule.parameters(year).items()} | {YEAR: year}
    evaluation = Evaluation(rule.formula, inputs, table.series)

    absent = [
        f"{table.name} has no column {name}.{did_you_mean(name, table.unused_columns)}"
        for name in rule.series
        if name not in table.series
    ]
    if problems := [gap.message for gap in evaluation.gaps(RESULT)]:
        others = (
            [f"Its other columns are: {listing(table.unused_columns, 20)}."] if absent and table.unused_columns else []
        )
        raise UserError(" ".join([f"There is no advice for {year}.", *problems, *absent, *others]))
    if evaluation[RESULT] < 0:
        source = rule.formula.terms[RESULT].source
        raise UserError(
            f"{source}: the formula gives {evaluation[RESULT]:g} t for {year}, but a catch cannot be negative."
        )

    warnings = dict.fromkeys([*table.notices, *absent, *_doubtful_windows(evaluation, table)])
    advice = Advice(rule, table, int(year), evaluation, list(warnings))
    if output is not None:
        from hake_omp.advice.advice_folder import write_advice

        write_advice(advice, Path(output))
    return advice


def _doubtful_windows(evaluation: Evaluation, table: SeriesTable) -> Iterator[str]:
    """The years that the needed windows lack, and their negative values, which are often codes for `missing`."""
    needed = evaluation.needed([RESULT])
    for term in (term for key, term in evaluation.formula.terms.items() if key in needed):
        for node in evaluation.counted_nodes(term.tree):
            if not (isinstance(node, Call) and node.series) or np.isnan(evaluation.of(node)):
                continue
            window = evaluation.window(node)
            if window.missing:
                yield (
                    f"{window.name} has no value for {listing(window.missing)}. Its {window.function} over "
                    f"{window.span} uses only the years that have one."
                )
            for year, value in window.present.items():
                if value < 0:
                    yield (
                        f"{table.name}: {window.name} is {value:g} in {year}, and that value is used. "
                        "If it means that there is no value, leave the cell blank."
                    )
