"""Excel workbooks. Every sheet that holds the table is read; the line is the sheet's row number."""

import re
import warnings
import zipfile
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from datetime import date
from itertools import chain, islice
from pathlib import Path
from typing import Any

from hake_omp.errors import UserError
from hake_omp.inputs import options
from hake_omp.inputs.cells import Cells, NumberedRow, spool
from hake_omp.inputs.headers import Aliases, best_header_row, match_header
from hake_omp.inputs.schema import Table

# A formula with no stored result would read as a blank, and a blank catch is zero.
_UNCALCULATED = re.compile(rb'<c r="(\w+)"(?![^>]*t="str")[^>]*><f\b[^<]*(?:</f>)?(?:<v ?/>|<v></v>)?</c>')
_DAMAGE = (zipfile.BadZipFile, zlib.error, EOFError, KeyError, SyntaxError, ValueError, TypeError)


@contextmanager
def _workbook(path: Path, name: str) -> Iterator[Any]:
    import openpyxl

    try:
        _check_contents(path, name)
        with path.open("rb") as file, warnings.catch_warnings():
            # openpyxl warns of styles and extensions that it drops; none of them is a value.
            warnings.filterwarnings("ignore", module="openpyxl")
            yield openpyxl.load_workbook(file, read_only=True, data_only=True)
    except _DAMAGE as error:
        raise UserError(
            f"{name} cannot be read as a workbook ({error}). Is it damaged, or protected by a password?"
        ) from None


def _check_contents(path: Path, name: str) -> None:
    limit = options.unpack_limit(path.stat().st_size, options.MAX_WORKBOOK_BYTES)
    with zipfile.ZipFile(path) as archive:
        if sum(member.file_size for member in archive.infolist()) > limit:
            raise UserError(f"{name} unpacks to more than {limit // options.MB} MB, the limit for its size.")
        for member in archive.namelist():
            if not member.startswith("xl/worksheets/"):
                continue
            with archive.open(member) as sheet:
                tail = b""
                while block := sheet.read(options.MB):
                    if b"<f" in tail + block and (match := _UNCALCULATED.search(tail + block)):
                        raise UserError(
                            f"{name}: the formula in cell {match[1].decode()} has no stored result. "
                            "Open the workbook in a spreadsheet and save it."
                        )
                    tail = block[-10_000:]


def sheet_names(path: Path, name: str) -> list[str]:
    """The titles of a workbook's sheets."""
    with _workbook(path, name) as book:
        return [sheet.title for sheet in book.worksheets]


def workbook_cells(
    path: Path, name: str, only_sheet: str | None, table: Table, aliases: Aliases, scratch: Path
) -> tuple[list[Cells], list[str]]:
    """The sheets that hold the table, and the titles of the others that hold anything."""
    with _workbook(path, name) as book:
        sheets = []
        for sheet in book.worksheets:
            if only_sheet in (None, sheet.title):
                rows = _rows(sheet, name)
                top = list(islice(rows, options.HEADER_SEARCH_ROWS))
                if any(cell.strip() for _, row in top for cell in row):
                    index, score = best_header_row([row for _, row in top], table, aliases)
                    sheets.append((sheet.title, score, top[index], chain(top[index + 1 :], rows)))
        if not sheets:
            raise UserError(f"{name} has no header in its first {options.HEADER_SEARCH_ROWS} rows. Is it empty?")

        # A sheet with most of the columns is meant as data, so its missing ones are an error, not a skip.
        best = max(score for _, score, _, _ in sheets)
        found, skipped = [], []
        for number, (title, score, (line, cells), body) in enumerate(sheets):
            if score <= best / 2 and best:
                skipped.append(title)
                continue
            label = name if len(sheets) == 1 and not only_sheet else f"{name}[{title}]"
            header = match_header(cells, table, aliases, f"{label}, line {line}")
            # Cells have addresses, so a short row, or a note beside the table, shifts nothing.
            padded = ((n, [*row, *[""] * header.width][: header.width]) for n, row in body)
            found.append(Cells(label, spool(padded, header, scratch / f"sheet{number}.csv"), header, "workbook"))
        return found, skipped


def _rows(sheet: Any, name: str) -> Iterator[NumberedRow]:
    # Some programs store a wrong size, which would cut the rows short.
    sheet.reset_dimensions()
    for line, row in enumerate(sheet.iter_rows(values_only=True), start=1):
        if line > options.MAX_SHEET_ROWS:
            raise UserError(f"{name}: sheet {sheet.title} has more than {options.MAX_SHEET_ROWS} rows, the limit.")
        yield line, [_text(value) for value in row]


def _text(value: object) -> str:
    if isinstance(value, float):
        # A fourth decimal keeps a true number from being taken for thousands.
        return re.sub(r"(\.\d{3})$", r"\g<1>0", repr(value).removesuffix(".0"))
    if isinstance(value, date):
        return value.isoformat()[:10]
    return "" if value is None else str(value)
