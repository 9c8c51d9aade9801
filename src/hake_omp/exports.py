"""Tables as CSV files and workbooks, in which users' text stays text."""

import re
from collections.abc import Mapping
from pathlib import Path
from typing import TextIO

import numpy as np
import pandas as pd

_FORMULA = re.compile(r"\s*[=+\-@]|[\t\r]")
_PLAIN_NUMBER = re.compile(r"[+-]?\d+(\.\d+)?")


def _flat(value: object) -> object:
    if isinstance(value, list | np.ndarray):
        return "; ".join(map(str, value))
    return None if pd.isna(value) else value


def _guarded(value: object) -> object:
    """A spreadsheet runs a CSV cell that starts like a formula, unless an apostrophe comes first."""
    value = _flat(value)
    is_risky = isinstance(value, str) and _FORMULA.match(value) and not _PLAIN_NUMBER.fullmatch(value)
    return f"'{value}" if is_risky else value


def write_csv(table: pd.DataFrame, path: Path | TextIO) -> None:
    """UTF-8 with commas and decimal points, at full precision."""
    text = table.select_dtypes(include=["object", "string"]).columns
    safe = table.assign(**{name: table[name].map(_guarded) for name in text}).rename(columns=_guarded)
    safe.to_csv(path, index=False, lineterminator="\n")


def write_workbook(tables: Mapping[str, pd.DataFrame], path: Path) -> None:
    """A sheet for each table."""
    from openpyxl import Workbook
    from openpyxl.cell import WriteOnlyCell
    from openpyxl.cell.cell import ILLEGAL_CHARACTERS_RE
    from openpyxl.utils import get_column_letter

    book = Workbook(write_only=True)
    for name, table in tables.items():
        sheet = book.create_sheet(name[:31])
        sheet.freeze_panes = "A2"
        for number, column in enumerate(table.columns, start=1):
            sheet.column_dimensions[get_column_letter(number)].width = max(12, len(column) + 2)
        for row in [table.columns, *table.astype(object).itertuples(index=False)]:
            cells = [_flat(value) for value in row]
            for place, value in enumerate(cells):
                if isinstance(value, str):
                    cell = WriteOnlyCell(sheet, ILLEGAL_CHARACTERS_RE.sub("\ufffd", value))
                    cell.data_type = "s"
                    cells[place] = cell
            sheet.append(cells)
    book.save(path)
