"""Tables as CSV files and workbooks, in which users' text stays text."""

import re
from collections.abc import Mapping
from datetime import date
from pathlib import Path
from typing import BinaryIO, TextIO

import numpy as np
import pandas as pd

_FORMULA = re.compile(r"\s*[=+\-@]|[\t\r]")
_GUARD = re.compile(f"^'(?={_FORMULA.pattern})")
_CONTROL = re.compile(r"[\x00-\x08\x0b\x0c\x0e-\x1f]")
_PANDAS_TYPES = {"varchar": "str", "double": "float64"}
_PLAIN_NUMBER = re.compile(r"[+-]?\d+(\.\d+)?")


def _flat(value: object) -> object:
    return "; ".join(map(str, value)) if isinstance(value, list | np.ndarray) else value


def _guarded(value: object) -> object:
    """A spreadsheet runs a CSV cell that starts like a formula, unless an apostrophe comes first."""
    value = _flat(value)
    is_risky = isinstance(value, str) and _FORMULA.match(value) and not _PLAIN_NUMBER.fullmatch(value)
    return f"'{value}" if is_risky else value


def write_csv(table: pd.DataFrame, path: Path | TextIO) -> None:
    """UTF-8 with commas and decimal points, at full precision."""
    text = table.select_dtypes(include=["object", "string"]).columns
    safe = table.assign(**{name: table[name].map(_guarded, na_action="ignore") for name in text}).rename(
        columns=_guarded
    )
    safe.to_csv(path, index=False, lineterminator="\n")


def read_csv(path: Path | BinaryIO, as_text: bool = False, types: Mapping[str, str] | None = None) -> pd.DataFrame:
    """A file that `write_csv` wrote, with its text as it was before it was guarded. `types` are SQL's, by column."""
    declared = {name: _PANDAS_TYPES[kind] for name, kind in (types or {}).items() if kind in _PANDAS_TYPES}
    table = pd.read_csv(path, dtype="str" if as_text else declared, keep_default_na=False, na_values=[""])
    text = table.select_dtypes(include="string").columns
    return table.assign(**{name: table[name].str.replace(_GUARD, "", regex=True) for name in text})


def write_workbook(tables: Mapping[str, pd.DataFrame], path: Path) -> None:
    """A sheet for each table."""
    from hake_omp.report.formula_sheet import new_workbook

    with new_workbook(path, nan_inf_to_errors=True, default_date_format="yyyy-mm-dd h:mm:ss") as book:
        day = book.add_format({"num_format": "yyyy-mm-dd"})
        for name, table in tables.items():
            sheet = book.add_worksheet(name[:31])
            sheet.freeze_panes(1, 0)
            for place, (header, column) in enumerate(table.items()):
                sheet.set_column(place, place, max(12, len(header) + 2))
                sheet.write_string(0, place, _CONTROL.sub("\ufffd", header))
                lines = np.flatnonzero(column.notna()) + 1
                for line, value in zip(lines.tolist(), map(_flat, column.dropna().tolist()), strict=True):
                    if isinstance(value, str):
                        sheet.write_string(line, place, _CONTROL.sub("\ufffd", value))
                    else:
                        sheet.write(line, place, value, day if type(value) is date else None)


def write_tables(tables: Mapping[str, pd.DataFrame], folder: Path) -> None:
    """A folder of CSV files, and a workbook of the same name beside it."""
    folder.mkdir(exist_ok=True)
    for name, table in tables.items():
        write_csv(table, folder / f"{name}.csv")
    write_workbook(tables, folder.with_suffix(".xlsx"))
