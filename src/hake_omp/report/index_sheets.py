"""The sheets of calculation.xlsx that lead from the indices to each species' trend and level."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from hake_omp.calculation.tac.case import Case
from hake_omp.calculation.tac.measures import Measures, SeriesMeasure
from hake_omp.calculation.tac.names import key_of
from hake_omp.report.formula_sheet import PLAIN, RATIO, Cell, Sheet
from hake_omp.report.page import words


class IndexSheets:
    """Series has a column for each series' slope and level. Indices has their values by year."""

    def __init__(self, book: Any, headings: Sequence[str], case: Case, found: Measures) -> None:
        self.case, self.procedure, self.year = case, case.procedure, case.tac_year
        self.found, self.measures = found, found.series
        self.names = [f"{one.rule.species} {words(one.rule.series)}" for one in self.measures]
        self.series = Sheet(book, "Series", headings, len(self.measures), 30)
        self.indices = Sheet(book, "Indices", headings, len(self.measures), 12)

    def write(self, thetas: Mapping[str, str | None]) -> dict[str, str]:
        """`thetas` has each species' cell of theta. Returns the formula of each trend and level, by its key."""
        self._indices()
        self._series(thetas)
        trends = {key_of("trend", species): self._weighted("slope", species) for species in self.found.trend}
        return trends | {key_of("level", species): self._weighted("level", species) for species in self.found.level}

    def _indices(self) -> None:
        wanted = [self.procedure.years_used(one.rule, self.year) for one in self.measures]
        values = [self.case.observations.values.get(one.rule.key, {}) for one in self.measures]
        years = sorted(set().union(*wanted))
        self.indices.heading(
            "Year",
            [
                f"{n}, {'kg/min' if o.rule.source == 'cpue' else 'calibrated t'}"
                for n, o in zip(self.names, self.measures, strict=True)
            ],
        )
        self.indices.sheet.set_row(self.indices.row - 1, 48)
        first = self.indices.row
        for year in years:
            cells = [
                (None, known.get(year)) if year in used else None for known, used in zip(values, wanted, strict=True)
            ]
            self.indices.line(f"v{year}", year, cells, "#,##0.000")
        rule = {"validate": "decimal", "criteria": ">", "value": 0, "error_message": "An index is a number above zero."}
        if years:
            self.indices.sheet.data_validation(first, 1, self.indices.row - 1, len(values), rule)
        sloped = [one.window if one.rule.species in self.found.trend else range(0) for one in self.measures]
        if any(sloped):
            self.indices.heading("ln(index)", self.names)
        for year in sorted(set().union(*sloped)):
            formula = f'IF({{v{year}}}="","",LN({{v{year}}}))'
            logs = [
                (formula, np.log(known[year]) if year in known else None) if year in window else None
                for known, window in zip(values, sloped, strict=True)
            ]
            self.indices.line(f"ln{year}", year, logs, RATIO)

    def _span(self, prefix: str, years: range, column: int) -> str:
        return self.indices.span((f"{prefix}{years[0]}", column), (f"{prefix}{years[-1]}", column))

    def _not_excluded(self, one: SeriesMeasure, years: range) -> int:
        return sum((one.rule.key, year) not in self.case.observations.excluded for year in years)

    def _series(self, thetas: Mapping[str, str | None]) -> None:
        def line(key: str, label: str, measured: Mapping[str, Any], cell: Any, shown: str = RATIO) -> None:
            if measured:
                cells = [cell(i, one) if one.rule.species in measured else None for i, one in enumerate(self.measures)]
                self.series.line(key, label, cells, shown)

        def guarded(one: SeriesMeasure, span: str, of_cpue: int, least: int, formula: str) -> str:
            """A gap in the CPUE, or a value that is no number above zero, means no TAC. A survey may have gaps."""
            needed = of_cpue if one.rule.source == "cpue" else 0
            is_bad = f'OR(COUNTIF({span},">0")<>COUNTA({span}),COUNT({span})<{needed})'
            return f'IF({is_bad},NA(),IF(COUNT({span})<{least},"",{formula}))'

        def slope(i: int, one: SeriesMeasure) -> Cell:
            formula = f"SLOPE({self._span('ln', one.window, i)},{self._span('ln', one.window, -1)})"
            span, least = self._span("v", one.window, i), self.procedure.min_slope_points
            return guarded(one, span, self._not_excluded(one, one.window), least, formula), one.slope

        def mean(i: int, one: SeriesMeasure, is_recent: bool) -> Cell:
            years = one.rule.window(self.year, one.rule.level_years) if is_recent else one.rule.reference_years
            known = self.case.observations.values.get(one.rule.key, {})
            values, span = [known[year] for year in years if year in known], self._span("v", years, i)
            formula = guarded(one, span, self._not_excluded(one, years) if is_recent else 1, 1, f"AVERAGE({span})")
            return formula, np.mean(values) if values else None

        def level(i: int, one: SeriesMeasure) -> Cell:
            theta = thetas[one.rule.species]
            return f'IF(OR({{recent}}="",{{reference}}=""),"",{{recent}}/({theta}*{{reference}}))', one.level

        trends, levels = self.found.trend, self.found.level
        self.series.heading("Series", self.names)
        self.series.line("weight", "Weight", [(None, one.rule.weight) for one in self.measures], PLAIN)
        line("slope", "Slope of ln(index), per year", trends, slope)
        line(
            "slope_weight",
            "Weight, if it has a slope",
            trends,
            lambda _, o: ('IF({slope}="",0,{weight})', 0 if o.slope is None else o.rule.weight),
            PLAIN,
        )
        line("recent", "Recent mean", levels, lambda i, o: mean(i, o, True), "#,##0.000")
        line("reference", "Reference mean", levels, lambda i, o: mean(i, o, False), "#,##0.000")
        line("level", "Level: recent ÷ (θ × reference)", levels, level)
        line(
            "level_weight",
            "Weight, if it has a level",
            levels,
            lambda _, o: ('IF({level}="",0,{weight})', 0 if o.level is None else o.rule.weight),
            PLAIN,
        )

    def _weighted(self, of: str, species: str) -> str:
        columns = [i for i, one in enumerate(self.measures) if one.rule.species == species]
        values, weights = (self.series.span((key, columns[0]), (key, columns[-1])) for key in (of, f"{of}_weight"))
        return f"SUMPRODUCT({values},{weights})/SUM({weights})"
