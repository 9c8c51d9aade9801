"""A worksheet of labelled rows, whose formulas name other rows."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from io import BytesIO
from pathlib import Path
from typing import Any

import numpy as np
import xlsxwriter
from xlsxwriter.utility import xl_rowcol_to_cell

TONNES, WHOLE, RATIO, PLAIN = "#,##0.0", "#,##0", "0.000000", "General"
NO_VALUE = "#N/A"
_FIRST_ROW = 4
Cell = tuple[str | None, Any]
"""A formula, or None for a value that a reader may change, and what the cell shows."""


@contextmanager
def new_workbook(path: Path, **options: object) -> Iterator[Any]:
    """A workbook in which a user's text stays text. It is made in memory, so a full disk gives one plain error."""
    options |= {"strings_to_formulas": False, "strings_to_urls": False, "in_memory": True}
    with xlsxwriter.Workbook(content := BytesIO(), options) as book:
        yield book
    path.write_bytes(content.getvalue())


class Sheet:
    """A sheet of labelled rows, with a column for each species or series. A formula names other rows in braces."""

    def __init__(
        self,
        book: Any,
        name: str,
        headings: Sequence[str],
        columns: int,
        label_width: int = 44,
        has_notes: bool = False,
    ) -> None:
        self.book, self.name, self.row = book, name, _FIRST_ROW - 1
        self.headings, self.columns = headings, columns
        self.rows: dict[str, int] = {}
        self.sheet = book.add_worksheet(name)
        self.sheet.set_column(0, 0, label_width)
        self.sheet.set_column(1, columns, 14)
        self.sheet.set_paper(9)
        self.sheet.fit_to_pages(1, 0)
        self.sheet.hide_gridlines(2)
        self.sheet.set_footer("&L&A&RPage &P of &N")
        if has_notes:
            self.sheet.set_column(columns + 1, columns + 1, 100)
        if columns > 3 or has_notes:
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
        """The address of a cell in the row that has this key."""
        return self.address(self.rows[key], column)

    def address(self, row: int, column: int) -> str:
        """A cell's address, as any sheet can use it. Column 0 is the first after the labels."""
        return f"{self.name}!{xl_rowcol_to_cell(row, column + 1)}"

    def span(self, first: tuple[str, int], last: tuple[str, int]) -> str:
        """The range between two cells, each given by its row's key and its column."""
        return f"{self.at(*first)}:{self.at(*last).split('!')[1]}"

    def line(self, key: str, label: str | int, cells: Sequence[Cell | None], shown: str, **style: Any) -> None:
        """Add a row. A cell of None is left out."""
        self.rows[key] = self.row
        write = self.sheet.write_string if isinstance(label, str) else self.sheet.write_number
        write(self.row, 0, label, self.book.add_format({"align": "left", **style}))
        for column, cell in enumerate(cells):
            if cell is not None:
                places = {name: xl_rowcol_to_cell(row, column + 1) for name, row in self.rows.items()}
                self.cell(self.row, column, cell[0] and cell[0].format_map(places), cell[1], shown, **style)
        self.row += 1

    def cell(self, row: int, column: int, formula: str | None, value: Any, shown: str, **style: Any) -> None:
        """Write one cell. With no formula it is an input, and is shaded."""
        value = value.item() if isinstance(value, np.ndarray | np.generic) else value
        form = {"num_format": shown, "align": "right", **style}
        if formula is None:
            shaded = form | {"font_color": "#0b5c8f", "bg_color": "#fff9e5"}
            self.sheet.write(row, column + 1, value, self.book.add_format(shaded))
        else:
            stored = "" if value is None else value
            self.sheet.write_formula(row, column + 1, f"={formula}", self.book.add_format(form), stored)

    def note(self, text: str) -> None:
        """Put a note to the right of the next row."""
        style = self.book.add_format({"font_color": "#5a6472", "indent": 1, "text_wrap": True})
        self.sheet.write_string(self.row, self.columns + 1, text, style)

    def leave_rows(self, count: int) -> int:
        """Leave rows to be written later, and return the first."""
        self.row += count + 1
        return self.row - count
