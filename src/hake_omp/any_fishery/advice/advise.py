"""From a table of years and series, and a formula, to one year's advice."""

from os import PathLike
from pathlib import Path

import pandas as pd

from hake_omp.any_fishery.advice.doubts import doubts
from hake_omp.any_fishery.advice.result import Advice
from hake_omp.any_fishery.advice.rule_file import RuleFile, read_rule
from hake_omp.any_fishery.advice.series_table import SeriesTable, read_series
from hake_omp.any_fishery.verdicts import judge
from hake_omp.calculation.procedures.formula_entries import YEARS
from hake_omp.lib.dbt_files.project import read_seed
from hake_omp.lib.errors import UserError, did_you_mean, listing
from hake_omp.lib.formula.evaluation import Evaluation
from hake_omp.lib.formula.syntax import YEAR
from hake_omp.lib.formula.terms import RESULT, parameter_key
from hake_omp.lib.reader.faults import Faults
from hake_omp.lib.reader.options import DECIMAL_MARKS, ReadOptions


def advise(
    data: str | PathLike[str] | pd.DataFrame,
    procedure: str | PathLike[str],
    year: int,
    output: str | PathLike[str] | None = None,
    decimal_mark: str = DECIMAL_MARKS[0],
) -> Advice:
    """Apply a procedure file's formula to any stock.

    data: a file or a data frame, with a column of years and a column for each series. year: the year of the advice.
    output: a folder for terms.csv, report.html and calculation.xlsx. Every stop raises UserError.
    Warnings are in the result, and are raised with warnings.warn too.
    """
    if year not in range(YEARS[0], YEARS[1] + 1):
        raise UserError(f"The year must be a whole number from {YEARS[0]} to {YEARS[1]}, not {year!r}.")
    if decimal_mark not in DECIMAL_MARKS:
        raise UserError(f"decimal_mark cannot be {decimal_mark!r}. The choices are: {', '.join(DECIMAL_MARKS)}.")
    rule, options = read_rule(Path(procedure)), ReadOptions(decimal_mark=decimal_mark)
    table = read_series(data if isinstance(data, pd.DataFrame) else Path(data), rule.series, options)
    inputs = {parameter_key(name): value for name, value in rule.parameters(year).items()} | {YEAR: year}
    evaluation = Evaluation(rule.formula, inputs, table.series)

    faults = Faults()
    with faults.of("the formula"):
        _require_advice(rule, evaluation, table, year)
    with faults.of("the findings"):
        verdict = judge(doubts(rule, evaluation, table), read_seed("quality_checks"), rule.accept, rule.path.name)
    faults.stop()

    verdict.warn()
    advice = Advice(rule, table, int(year), evaluation, verdict)
    if output is not None:
        from hake_omp.any_fishery.advice.advice_folder import write_advice

        write_advice(advice, Path(output))
    return advice


def _require_advice(rule: RuleFile, evaluation: Evaluation, table: SeriesTable, year: int) -> None:
    if problems := [gap.message for gap in evaluation.gaps(RESULT)]:
        absent = [
            f"{table.name} has no column {name}.{did_you_mean(name, table.unused_columns)}"
            for name in rule.series
            if name not in table.series
        ]
        if absent and table.unused_columns:
            absent.append(f"Its other columns are: {listing(table.unused_columns, 20)}.")
        raise UserError(" ".join([f"There is no advice for {year}.", *problems, *absent]))
    if evaluation[RESULT] < 0:
        source = rule.formula.terms[RESULT].source
        raise UserError(
            f"{source}: the formula gives {evaluation[RESULT]:g} t for {year}, but a catch cannot be negative."
        )
