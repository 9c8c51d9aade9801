"""The form that every file is brought to before its values are read: rows of text cells, as SQL."""

import csv
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from datetime import date
from pathlib import Path

import duckdb

from hake_omp.lib.errors import Notice
from hake_omp.lib.reader.codes import is_blank
from hake_omp.lib.reader.dates import EXCEL_EPOCH
from hake_omp.lib.reader.headers import Header
from hake_omp.lib.reader.options import MAX_LINE_BYTES
from hake_omp.lib.sql import file_literal, identifier, literal

NumberedRow = tuple[int, Sequence[str]]
_MOST_LINES = 10_000


@dataclass(frozen=True)
class Cells:
    """One file's or sheet's rows.

    `query` gives a text column for each of `header.positions`, `source_line`, and `row_fault` (why the
    row as a whole is unreadable). `plain_numbers` says that no value can hold a decimal comma.
    `lines`, if set, are the file's lines: its numbering holds only if the query gives one row for each.
    `epoch` is the day that a serial date counts from. `notices` are things to tell the user, with their kinds.
    """

    name: str
    query: str
    header: Header
    form: str
    delimiter: str = ","
    plain_numbers: bool = False
    lines: range | None = None
    epoch: date = EXCEL_EPOCH
    notices: Sequence[tuple[str, Notice]] = ()


def lines_where(con: duckdb.DuckDBPyConnection, cells: Cells, condition: str) -> list[int] | None:
    """The lines of the rows that meet a condition. None, which stands for the whole file, if there are very many."""
    lines = con.execute(f"select source_line from ({cells.query}) where {condition} limit {_MOST_LINES}").fetchall()
    return sorted(line for (line,) in lines) if len(lines) < _MOST_LINES else None


def csv_scan(path: Path, names: Iterable[str], delimiter: str = ",", skip: int = 0, line_end: str = r"\r\n") -> str:
    """A strict read of a CSV file as text. Nothing is sniffed, and no error is ignored."""
    columns = ", ".join(f"{literal(name)}: 'varchar'" for name in names)
    return (
        f"read_csv({file_literal(path)}, columns = {{{columns}}}, delim = {literal(delimiter)}, skip = {skip}, "
        f"header = false, auto_detect = false, quote = '\"', escape = '\"', compression = 'none', "
        f"new_line = '{line_end}', hive_partitioning = false, "
        f"max_line_size = {2 * MAX_LINE_BYTES}, buffer_size = {8 * MAX_LINE_BYTES})"
    )


def spool(rows: Iterable[NumberedRow], header: Header, path: Path) -> str:
    """Write the rows that hold anything to a clean CSV file, and return the query that reads it back."""
    places = list(header.positions.values())
    padding = [""] * header.width
    with path.open("w", encoding="utf-8", newline="") as file:
        writer = csv.writer(file, quoting=csv.QUOTE_ALL)
        for line, row in rows:
            if all(is_blank(cell) for cell in row):
                continue
            fault = ""
            if len(row) != header.width:
                if len(row) < header.min_width or any(cell.strip() for cell in row[header.width :]):
                    fault = f"the row has {len(row)} cells, but the header has {header.width}"
                row = [*row, *padding]
            writer.writerow([line, fault, *(row[place] for place in places)])
    scan = csv_scan(path, ["source_line", "row_fault", *header.positions])
    names = ", ".join(identifier(name) for name in header.positions)
    return f"select cast(source_line as bigint) as source_line, row_fault, {names} from {scan}"
