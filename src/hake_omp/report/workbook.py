"""calculation.xlsx: the control rule as live formulas, each stored with the value that the product found."""

from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

import numpy as np
import xlsxwriter

from hake_omp.report.formula_sheet import Cell, Sheet
from hake_omp.report.page import words
from hake_omp.tac.case import Case
from hake_omp.tac.measures import SeriesMeasure
from hake_omp.tac.tables import plain

_TONNES, _WHOLE, _RATIO, _PLAIN = "#,##0.0", "#,##0", "0.000000", "General"


def write_calculation(case: Case, path: Path, run: Mapping[str, Any]) -> None:
    """`run` is the row of run_info."""
    label = "SIMULATED DATA, not the real fishery. " if run["is_demo"] else ""
    headings = [
        f"{'SIMULATED: ' * run['is_demo']}Hake TAC for {case.tac_year}, under {case.procedure.name}",
        f"{label}Run {run['run_id']}.",
        "Shaded cells are inputs: change one, and the TAC follows.",
    ]
    with xlsxwriter.Workbook(path, {"strings_to_formulas": False, "strings_to_urls": False}) as book:
        count = len(case.procedure.series)
        front = Sheet(book, "TAC", headings, 2)
        series, indices = Sheet(book, "Series", headings, count, 30), Sheet(book, "Indices", headings, count, 12)
        _Calculation(case, front, series, indices).write()


class _Calculation:
    def __init__(self, case: Case, front: Sheet, series: Sheet, indices: Sheet) -> None:
        self.case, self.front, self.series, self.indices = case, front, series, indices
        self.procedure, self.year, self.found = case.procedure, case.tac_year, case.calculate()
        self.measures, self.species = self.found.measures.series, case.procedure.species
        self.names = [f"{one.rule.species} {words(one.rule.series)}" for one in self.measures]
        self.terms = [plain(self.found.by_species[name]) for name in self.species]

    def write(self) -> None:
        # The answer goes at the top, but its cell is known only at the end.
        answer_row, self.front.row = self.front.row + 1, self.front.row + 2
        self._indices()
        self._parameters()
        self._series()
        self._by_species()
        self._total()
        self.front.row = answer_row
        self.front.line("answer", "TAC, t", [("{tac}", self.found.total["tac_t"])], _WHOLE, bold=True, font_size=14)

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
        sloped = [one.window if one.rule.species in self.found.measures.trend else range(0) for one in self.measures]
        if any(sloped):
            self.indices.heading("ln(index)", self.names)
        for year in sorted(set().union(*sloped)):
            formula = f'IF({{v{year}}}="","",LN({{v{year}}}))'
            logs = [
                (formula, np.log(known[year]) if year in known else None) if year in window else None
                for known, window in zip(values, sloped, strict=True)
            ]
            self.indices.line(f"ln{year}", year, logs, _RATIO)

    def _span(self, prefix: str, years: range, column: int) -> str:
        return self.indices.span((f"{prefix}{years[0]}", column), (f"{prefix}{years[-1]}", column))

    def _parameters(self) -> None:
        def given(key: str, label: str, shown: str, values: Sequence[Any]) -> None:
            if any(value is not None for value in values):
                self.front.line(key, label, [None if value is None else (None, value) for value in values], shown)

        def of_species(name: str, needs: str) -> list[float | None]:
            pairs = zip(self.species, self.terms, strict=True)
            return [None if t[needs] is None else self.procedure.parameter(name, self.year, s) for s, t in pairs]

        total = plain(self.found.total)
        self.front.heading("Parameters for this year", [f"M. {name}" for name in self.species])
        given("share", "Share of the catch", _RATIO, [terms["catch_share"] for terms in self.terms])
        given("w", "w, the weight of the trend", _PLAIN, [terms["w"] for terms in self.terms])
        for name, label in (
            ("lambda_up", "λ for a rise"),
            ("lambda_down", "λ for a fall"),
            ("target", "T, the target trend"),
        ):
            given(name, label, _PLAIN, of_species(name, "trend"))
        given("theta", "θ, the target over the reference level", _PLAIN, of_species("theta", "level"))
        for name in ("a_t", "b_t", "c_t"):
            given(name, f"{name[0]}, t", _WHOLE, of_species(name, name))
        given("p", "p, the level at which the penalty starts", _PLAIN, of_species("p", "level"))
        self.front.heading("Limits", ["Both species"])
        given("previous", "Last year's TAC, t", _WHOLE, [total["previous_tac_t"]])
        labels = {"max_increase": "Largest increase", "max_decrease": "Largest decrease"}
        if total["mean_level"] is not None:
            labels |= {
                "max_decrease_when_low": "Largest decrease when the level is low",
                "q_min": "Level below which it starts to widen",
                "q_width": "Range of levels over which it widens",
            }
        for name, label in labels.items():
            given(name, label, _PLAIN, [self.procedure.parameter(name, self.year)])
        for name, label in (("min_tac_t", "Floor, t"), ("max_tac_t", "Cap, t"), ("fixed_tac_t", "Fixed TAC, t")):
            self.front.line(name, f"{label} (blank for none)", [(None, total[name])], _WHOLE)

    def _series(self) -> None:
        def line(key: str, label: str, measured: Mapping[str, Any], cell: Any, shown: str = _RATIO) -> None:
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
            return guarded(
                one, self._span("v", one.window, i), len(one.window), self.procedure.min_slope_points, formula
            ), one.slope

        def mean(i: int, one: SeriesMeasure, is_recent: bool) -> Cell:
            years = one.rule.window(self.year, one.rule.level_years) if is_recent else one.rule.reference_years
            known = self.case.observations.values.get(one.rule.key, {})
            values, span = [known[year] for year in years if year in known], self._span("v", years, i)
            return guarded(one, span, len(years) if is_recent else 1, 1, f"AVERAGE({span})"), np.mean(
                values
            ) if values else None

        def level(i: int, one: SeriesMeasure) -> Cell:
            theta = self.front.at("theta", self.species.index(one.rule.species))
            return f'IF(OR({{recent}}="",{{reference}}=""),"",{{recent}}/({theta}*{{reference}}))', one.level

        trends, levels = self.found.measures.trend, self.found.measures.level
        self.series.heading("Series", self.names)
        self.series.line("weight", "Weight", [(None, one.rule.weight) for one in self.measures], _PLAIN)
        line("slope", "Slope of ln(index), per year", trends, slope)
        line(
            "slope_weight",
            "Weight, if it has a slope",
            trends,
            lambda _, o: ('IF({slope}="",0,{weight})', o.rule.weight * (o.slope is not None)),
            _PLAIN,
        )
        line("recent", "Recent mean", levels, lambda i, o: mean(i, o, True), "#,##0.000")
        line("reference", "Reference mean", levels, lambda i, o: mean(i, o, False), "#,##0.000")
        line("level", "Level: recent ÷ (θ × reference)", levels, level)
        line(
            "level_weight",
            "Weight, if it has a level",
            levels,
            lambda _, o: ('IF({level}="",0,{weight})', o.rule.weight * (o.level is not None)),
            _PLAIN,
        )

    def _weighted(self, of: str, species: str) -> str:
        columns = [i for i, one in enumerate(self.measures) if one.rule.species == species]
        values, weights = (self.series.span((key, columns[0]), (key, columns[-1])) for key in (of, f"{of}_weight"))
        return f"SUMPRODUCT({values},{weights})/SUM({weights})"

    def _by_species(self) -> None:
        def line(key: str, label: str, shown: str, formula: Any, **style: Any) -> None:
            cells = [
                None
                if terms[key] is None
                else (formula if isinstance(formula, str) else formula(name, terms), terms[key])
                for name, terms in zip(self.species, self.terms, strict=True)
            ]
            if any(cells):
                self.front.line(key, label, cells, shown, **style)

        def blended(_: str, terms: Mapping[str, Any]) -> str:
            parts = {"trend_catch_t": "{w}*{trend_catch_t}", "level_catch_t": "(1-{w})*{level_catch_t}"}
            known = "+".join(formula for key, formula in parts.items() if terms[key] is not None)
            # The sheet holds only the terms that this year's w needs.
            return known if None not in (terms[key] for key in parts) else f"IF({{w}}={terms['w']:g},{known},NA())"

        self.front.heading("Each species", [f"M. {name}" for name in self.species])
        line("trend", "s, the weighted mean slope", _RATIO, lambda name, _: self._weighted("slope", name))
        line("level", "J, the weighted mean level", _RATIO, lambda name, _: self._weighted("level", name))
        line("previous_catch_t", "C*: last year's TAC × share, t", _TONNES, f"{self.front.at('previous', 0)}*{{share}}")
        rises = ">=" if self.procedure.zero_trend_is_up else ">"
        line("responsiveness", "λ", _PLAIN, f"IF(ROUND({{trend}},12){rises}0,{{lambda_up}},{{lambda_down}})")
        by_trend = "{previous_catch_t}*(1+{responsiveness}*({trend}-{target}))"
        line(
            "trend_catch_t",
            "By trend: C* × [1 + λ (s − T)], t",
            _TONNES,
            lambda _, t: "{previous_catch_t}" if t["trend"] is None else by_trend,
        )
        line("penalty_t", "Penalty: c (J − p)² if J < p, t", _TONNES, "{c_t}*MIN({level}-{p},0)^2")
        by_level = "{a_t}+{b_t}*({level}-1)-{penalty_t}"
        line(
            "level_catch_t",
            "By level: a + b (J − 1) − penalty, t",
            _TONNES,
            lambda _, t: "{a_t}" if t["level"] is None else by_level,
        )
        line("unconstrained_t", "w × by trend + (1 − w) × by level, t", _TONNES, blended, bold=True)

    def _total(self) -> None:
        def line(key: str, label: str, formula: str, value: Any, shown: str = _TONNES, **style: Any) -> None:
            self.front.line(key, label, [(formula, value)], shown, **style)

        def both(key: str) -> str:
            return ",".join(self.front.at(key, column) for column in range(len(self.species)))

        total, decrease = plain(self.found.total), "{max_decrease}"
        self.front.heading("The total", ["Both species"])
        line("wanted", "Before the limits, t", f"SUM({both('unconstrained_t')})", total["unconstrained_t"])
        if total["mean_level"] is not None:
            line("mean_level", "Mean level", f"AVERAGE({both('level')})", total["mean_level"], _RATIO)
            sliding = (
                "{max_decrease}+({max_decrease_when_low}-{max_decrease})*MAX(0,MIN(1,({q_min}-{mean_level})/{q_width}))"
            )
            line("decrease", "Largest decrease at that level", sliding, total["max_decrease"], _RATIO)
            decrease = "{decrease}"
        line("lower", "Lower limit, t", f"{{previous}}*(1-{decrease})", total["lower_limit_t"])
        line("upper", "Upper limit, t", "{previous}*(1+{max_increase})", total["upper_limit_t"])
        changed = float(np.clip(total["unconstrained_t"], total["lower_limit_t"], total["upper_limit_t"]))
        line("changed", "Within the limits on change, t", "MIN(MAX({wanted},{lower}),{upper})", changed)
        bounded = 'IF({fixed_tac_t}="",MIN(MAX({changed},{min_tac_t}),{max_tac_t}),{fixed_tac_t})'
        line("limited", "After the floor, cap and fixed TAC, t", bounded, total["limited_t"])
        binding = (
            'IF({fixed_tac_t}<>"","fixed_tac",IF({limited}<{changed},"max_tac",IF({limited}>{changed},"min_tac",'
            'IF({wanted}<{lower},"max_decrease",IF({wanted}>{upper},"max_increase","none")))))'
        )
        line("binding", "Limit that bound", binding, total["binding_limit"], _PLAIN)
        line("tac", "Rounded to whole tonnes", "ROUND(ROUND({limited},6),0)", total["tac_t"], _WHOLE, bold=True, top=1)


def write_no_calculation(path: Path, reason: str) -> None:
    """A workbook that says why it is empty, so that an earlier run's is not left looking current."""
    with xlsxwriter.Workbook(path) as book:
        book.add_worksheet("TAC").write_string(0, 0, reason)
