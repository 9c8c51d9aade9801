"""The advice as files: terms.csv, calculation.xlsx and report.html."""

import math
from functools import partial
from pathlib import Path

from hake_omp.any_fishery.advice.result import Advice
from hake_omp.lib.dbt_files.bundle import records
from hake_omp.lib.formula.spreadsheet import SeriesRanges
from hake_omp.lib.formula.syntax import YEAR, Call, walk
from hake_omp.lib.formula.terms import RESULT, parameter_key
from hake_omp.report import charts
from hake_omp.report.formula_sheet import NO_VALUE, PLAIN, RATIO, Cell, Sheet, new_workbook
from hake_omp.report.page import write_page
from hake_omp.report.term_cells import TermCells
from hake_omp.runs.results.exports import write_csv
from hake_omp.runs.results.own_files import replace_own_files

_MOST_CHARTS = 6


def write_advice(advice: Advice, folder: Path) -> None:
    """Replace an earlier advice in the folder. Any other file of the same name is left, with an error."""
    replace_own_files(folder, ".advise", partial(_write, advice))


def _write(advice: Advice, folder: Path) -> None:
    write_csv(advice.terms, folder / "terms.csv")
    write_workbook(advice, folder / "calculation.xlsx")
    with charts.style():
        drawn = [_chart(advice, name) for name, values in advice.data.series.items() if values][:_MOST_CHARTS]
    write_page(
        Path(__file__).with_name("advice.html"),
        folder / "report.html",
        advice=advice,
        terms=records(advice.terms),
        parameters=advice.rule.parameters(advice.year),
        files=records(advice.data.files),
        charts=drawn,
    )


def _chart(advice: Advice, name: str) -> charts.Chart:
    values, axes = advice.data.series[name], charts.panel("")
    years = range(min(values), max(values) + 1)
    axes.plot(years, [values.get(year, math.nan) for year in years], "o-", color=charts.BLUE, markersize=3)
    charts.by_year(axes)
    return charts.finish(axes, name, advice.data.is_simulated)


def write_workbook(advice: Advice, path: Path) -> None:
    """The formula as live cells, from the series to the advice."""
    title = f"Advice for {advice.year}, under {advice.rule.name}"
    headings = [
        f"SIMULATED: {title}" if advice.data.is_simulated else title,
        f"From {advice.data.name}.",
        "Shaded cells are inputs: change one, and the advice follows.",
    ]
    with new_workbook(path) as book:
        front = Sheet(book, "TAC", headings, 1, label_width=30, has_notes=True)
        answer_row, cells = front.leave_rows(1), TermCells(front, advice.evaluation)
        front.heading("Parameters", ["Value"])
        cells.row("Year", [YEAR], "0", YEAR)
        for name, schedule in advice.rule.schedules.items():
            note = f"Its schedule is read at {advice.year}" if len(schedule) > 1 else ""
            cells.row(name, [parameter_key(name)], PLAIN, note)
        front.heading("Terms", ["Value"])
        for key, term in advice.rule.formula.terms.items():
            cells.row(key, [key], PLAIN, f"{key} = {term.expression}", bold=key == RESULT)
        cells.fill(series=_write_series(Sheet(book, "Series", headings, len(advice.data.series), 12), advice))
        front.row = answer_row
        front.line("answer", "TAC, t", [(cells.addresses[RESULT], advice.tac_t)], PLAIN, bold=True, font_size=14)


def _write_series(sheet: Sheet, advice: Advice) -> dict[str, SeriesRanges]:
    """A row for every year up to that of the advice, so that a reader can fill a gap."""
    series = advice.data.series
    known = {advice.year, *(year for values in series.values() for year in values)}
    years = range(min(known), max(known) + 1)
    sheet.heading("Year", list(series))
    for year in years:
        sheet.line(f"v{year}", year, [(None, values.get(year)) for values in series.values()], PLAIN)

    nodes = (node for term in advice.rule.formula.terms.values() for node in walk(term.tree))
    sloped = {node.series for node in nodes if isinstance(node, Call) and node.function == "slope"}

    def logarithm(value: float | None, year: int) -> Cell:
        stored = None if value is None else math.log(value) if value > 0 else NO_VALUE
        return f'IF({{v{year}}}="","",LN({{v{year}}}))', stored

    if sloped:
        sheet.heading("ln(value)", list(series))
        for year in years:
            logs = [logarithm(values.get(year), year) if name in sloped else None for name, values in series.items()]
            sheet.line(f"ln{year}", year, logs, RATIO)

    def span(prefix: str, column: int) -> str:
        return sheet.span((f"{prefix}{years[0]}", column), (f"{prefix}{years[-1]}", column))

    return {
        name: SeriesRanges(span("v", -1), span("v", column), span("ln", column) if name in sloped else "")
        for column, name in enumerate(series)
    }
