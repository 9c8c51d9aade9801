"""A worksheet of labelled rows, whose formulas name other rows."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from xlsxwriter.utility import xl_rowcol_to_cell

_FIRST_ROW = 4
Cell = tuple[str | None, Any]
"""A formula, or None for a value that a reader may change, and what the cell shows."""


class Sheet:
    """A sheet of labelled rows, with a column for each species or series. A formula names other rows in braces."""

    def __init__(self, book: Any, name: str, headings: Sequence[str], columns: int, label_width: int = 44) -> None:
        self.book, self.name, self.row = book, name, _FIRST_ROW - 1
        self.rows: dict[str, int] = {}
        self.sheet = book.add_worksheet(name)
        self.sheet.set_column(0, 0, label_width)
        self.sheet.set_column(1, columns, 14)
        self.sheet.set_paper(9)
        self.sheet.fit_to_pages(1, 0)
        self.sheet.hide_gridlines(2)
        self.sheet.set_footer("&L&A&RPage &P of &N")
        if columns > 3:
            self.sheet.set_landscape()
        for row, (text, style) in enumerate(
            zip(headings, ({"bold": True, "font_size": 14}, {}, {"italic": True}), strict=True)
        ):
            self.sheet.write_string(row, 0, text, book.add_format(style))

    def heading(self, title: str, names: Sequence[str] = ()) -> None:
        """Start a block, after a blank row."""
        self.row += 1
        style = {"bold": True, "bottom": 1, "text_wrap": True}
        for column, text in enumerate([title, *names]):
            self.sheet.write_string(
                self.row, column, text, self.book.add_format(style | {"align": "right" if column else "left"})
            )
        self.sheet.set_row(self.row, 30 if any(len(name) > 14 for name in names) else None)
        self.row += 1

    def at(self, key: str, column: int) -> str:
        """A cell's address, as any sheet can use it."""
        return f"{self.name}!{xl_rowcol_to_cell(self.rows[key], column + 1)}"

    def span(self, first: tuple[str, int], last: tuple[str, int]) -> str:
        """The range between two cells, each given by its row's key and its column."""
        return f"{self.at(*first)}:{self.at(*last).split('!')[1]}"

    def line(self, key: str, label: str | int, cells: Sequence[Cell | None], shown: str, **style: Any) -> None:
        """Add a row. A cell of None is left out."""
        self.rows[key] = self.row
        write = self.sheet.write_string if isinstance(label, str) else self.sheet.write_number
        write(self.row, 0, label, self.book.add_format({"align": "left", **style}))
        for column, cell in enumerate(cells, start=1):
            if cell is None:
                continue
            formula, value = cell[0], cell[1].item() if isinstance(cell[1], np.ndarray | np.generic) else cell[1]
            form = {"num_format": shown, "align": "right", **style}
            if formula is None:
                self.sheet.write(
                    self.row,
                    column,
                    value,
                    self.book.add_format(form | {"font_color": "#0b5c8f", "bg_color": "#fff9e5"}),
                )
            else:
                places = {name: xl_rowcol_to_cell(row, column) for name, row in self.rows.items()}
                text = "=" + formula.format_map(places)
                self.sheet.write_formula(
                    self.row, column, text, self.book.add_format(form), "" if value is None else value
                )
        self.row += 1
