"""A formula's terms and inputs as cells of a workbook. Each is stored with the value that the engine found."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from hake_omp.lib.formula.evaluation import Evaluation
from hake_omp.lib.formula.spreadsheet import SeriesRanges, Translator
from hake_omp.lib.formula.syntax import Node
from hake_omp.report.formula_sheet import NO_VALUE, PLAIN, Sheet


class TermCells:
    """A term can use one in a later row, so the rows are laid out first, and `fill` then writes their cells."""

    def __init__(self, sheet: Sheet, terms: Evaluation) -> None:
        self.sheet, self.terms = sheet, terms
        self.addresses: dict[str, str] = {}
        self._cells: dict[str, tuple[int, int, str, Mapping[str, Any]]] = {}
        self._parts: Sheet | None = None

    def row(self, label: str, keys: Sequence[str | None], shown: str, note: str = "", **style: Any) -> None:
        """Add a row with a cell for each key. The note stands to the right of the sheet's columns."""
        for column, key in enumerate(keys):
            if key:
                self._cells[key] = self.sheet.row, column, shown, style
                self.addresses[key] = self.sheet.address(self.sheet.row, column)
        self.sheet.note(note)
        self.sheet.line(label, label, [], shown, **style)

    def fill(
        self, formulas: Mapping[str, str] | None = None, series: Mapping[str, SeriesRanges] | None = None
    ) -> Translator:
        """`formulas` has those of the inputs that other cells give. A reader can change the other inputs."""
        formulas, defined = formulas or {}, self.terms.formula.terms
        typed = self._cells.keys() - defined.keys() - formulas.keys()
        blanks = frozenset(key for key in typed if self.terms.number(key) is None)
        translator = Translator(self.addresses, blanks, self._own_cell, series or {})
        for key, (row, column, shown, style) in self._cells.items():
            value = self.terms.number(key)
            if key in typed:
                self.sheet.cell(row, column, None, value, shown, **style)
            else:
                formula = translator.formula(defined[key].tree) if key in defined else formulas[key]
                self.sheet.cell(row, column, formula, NO_VALUE if value is None else value, shown, **style)
        return translator

    def _own_cell(self, node: Node, formula: str) -> str:
        if self._parts is None:
            self._parts = Sheet(self.sheet.book, "Parts", self.sheet.headings, 1)
            self._parts.heading("Parts of longer formulas", ["Value"])
        parts, value = self._parts, self.terms.of(node).item()
        parts.cell(parts.row, 0, formula, NO_VALUE if np.isnan(value) else value, PLAIN)
        parts.line("part", "Part", [], PLAIN)
        return parts.at("part", 0)
