"""Excel workbooks. Every sheet that holds the table is read; the line is the sheet's row number."""

import re
import warnings
import zipfile
import zlib
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from datetime import date, datetime, time, timedelta
from itertools import chain, islice
from pathlib import Path
from typing import Any

from hake_omp.lib.errors import Notice, Reach, UserError
from hake_omp.lib.reader import options
from hake_omp.lib.reader.cells import Cells, NumberedRow, spool
from hake_omp.lib.reader.headers import Aliases, Header, best_header_row, match_header
from hake_omp.lib.reader.schema import OTHER, Table, fold, unescaped
from hake_omp.lib.reader.unread import Unread
from hake_omp.lib.reader.workbook_xml import Merge, check_size, refuse_strict, scan_sheet, sheet_members

_DAMAGE = (zipfile.BadZipFile, zlib.error, EOFError, KeyError, SyntaxError, ValueError, TypeError)


@contextmanager
def _workbook(path: Path, name: str) -> Iterator[Any]:
    import openpyxl

    try:
        check_size(path, name)
        refuse_strict(path, name)
        with path.open("rb") as file, warnings.catch_warnings():
            # openpyxl warns of styles and extensions that it drops; none of them is a value.
            warnings.filterwarnings("ignore", module="openpyxl")
            book = openpyxl.load_workbook(file, read_only=True, data_only=True)
            if lost := sorted(sheet_members(path).keys() - set(book.sheetnames)):
                raise UserError(f"{name} is damaged: its sheet {lost[0]} cannot be read. Open it and save it again.")
            yield book
    except _DAMAGE as error:
        raise UserError(
            f"{name} cannot be read as a workbook ({error}). If it is an older kind or has a password, open it and "
            "save it as .xlsx with no password. Otherwise it is damaged."
        ) from None


def sheet_names(path: Path, name: str) -> list[str]:
    """The titles of a workbook's sheets."""
    with _workbook(path, name) as book:
        return [sheet.title for sheet in book.worksheets]


def first_sheet_rows(path: Path, name: str, only_sheet: str | None) -> list[list[Sequence[str]]]:
    """For each sheet, the rows in which a header may stand."""
    with _workbook(path, name) as book:
        return [
            [row for _, row in islice(_rows(sheet, name, False), options.HEADER_SEARCH_ROWS)]
            for sheet in book.worksheets
            if only_sheet in (None, sheet.title)
        ]


def workbook_cells(
    path: Path, name: str, only_sheet: str | None, table: Table, aliases: Aliases, scratch: Path
) -> tuple[list[Cells], list[Unread]]:
    """The sheets that hold the table, and the others that hold anything."""
    with _workbook(path, name) as book:
        sheets = []
        has_percentages = any(column.notation == "percent" for column in table.columns)
        for sheet in book.worksheets:
            if only_sheet in (None, sheet.title):
                rows = _rows(sheet, name, has_percentages)
                top = list(islice(rows, options.HEADER_SEARCH_ROWS))
                if any(cell.strip() for _, row in top for cell in row):
                    index, score = best_header_row([row for _, row in top], table, aliases)
                    sheets.append((sheet, score, top[index], chain(top[index + 1 :], rows)))
        if not sheets:
            raise UserError(f"{name} has no header in its first {options.HEADER_SEARCH_ROWS} rows. Is it empty?")

        # A sheet with most of the columns is meant as data, so its missing ones are an error, not a skip.
        best = max(score for _, score, _, _ in sheets)
        width = next(_filled_cells(cells) for _, score, (_, cells), _ in sheets if score == best)
        found, skipped = [], []
        for number, (sheet, score, (line, cells), body) in enumerate(sheets):
            if score <= best / 2 and best:
                skipped.append(_skipped(name, sheet.title, table, [(line, cells), *islice(body, 10)], width))
                continue
            label = name if len(sheets) == 1 and not only_sheet else f"{name}[{sheet.title}]"
            header = match_header(cells, table, aliases, f"{label}, line {line}")
            merges = scan_sheet(path, sheet_members(path)[sheet.title], label)
            copied, notices = _merges_to_copy([merge for merge in merges if merge.top > line], header, table, label)
            if sheet.sheet_state != "visible":
                message = f"Sheet {sheet.title} of {name} is hidden, and has rows of {table.name}. It could be a draft."
                remedies = ["If it is data, unhide the sheet.", "If it is a draft, delete the sheet."]
                notice = Notice(message).about(sheet.title).stopping(Reach(table.name), remedies)
                notices.append(("hidden_sheet", notice))
            query = spool(_filled(body, header.width, copied), header, scratch / f"sheet{number}.parquet")
            found.append(Cells(label, query, header, "workbook", epoch=book.epoch.date(), notices=notices))
        return found, skipped


def _filled_cells(row: Sequence[str]) -> int:
    return sum(1 for cell in row if cell.strip())


def _skipped(name: str, title: str, table: Table, opening: list[NumberedRow], width: int) -> Unread:
    """Rows of numbers that are as wide as the table can be more of it, with no header or with another."""
    reason = f"It does not have the columns of {table.name}."
    alike = [row for _, row in opening if _filled_cells(row) == width and any(cell[:1].isdigit() for cell in row)]
    remedies = [f"If it has rows of {table.name}, give it the same header.", "If not, move it to another workbook."]
    notice = Notice(f"Sheet {title} of {name} was not read. {reason}").about(title)
    if len(alike) > 1 and width > 2:
        notice.stopping(Reach(table.name, files=[]), remedies)
    return Unread("sheet", name, f"{name}[{title}]", reason, table.name, warning=notice)


def _merges_to_copy(
    merges: list[Merge], header: Header, table: Table, label: str
) -> tuple[list[Merge], list[tuple[str, Notice]]]:
    """A merged cell holds for each of its rows, unless it is an amount: that is their total, and counts once."""
    amounts = {header.positions[c.name]: c.name for c in table.columns if c.is_additive and c.name in header.positions}
    others = {position: name.removeprefix(OTHER) for name, position in header.positions.items() if name[0] == OTHER}
    amounts |= {position: name for position, name in others.items() if fold(name) in table.other_amounts}
    # A column of catches beside the hauls gives a value for each haul.
    catches = others if table.others and table.others.is_additive else {}
    notices = []
    for position, column in (amounts | catches).items():
        if lines := [merge.top for merge in merges if merge.column == position]:
            notice = Notice(
                f"{label}, line {lines[0]}: {column} is merged over several rows. It can be their total, or the value "
                f"of each. Unless you say, it counts {'in each' if position in catches else 'only in the first'}."
            )
            remedies = ["Unmerge the cells, and give each row its own value."]
            reach = Reach(table.name, column, lines=lines)
            notices.append(("merged_amount", notice.about(column).stopping(reach, remedies)))
    return [merge for merge in merges if merge.column not in amounts and merge.column < header.width], notices


def _filled(rows: Iterable[NumberedRow], width: int, merges: list[Merge]) -> Iterator[NumberedRow]:
    """Cells have addresses, so a short row, or a note beside the table, shifts nothing."""
    starts = {(merge.top, merge.column): merge.bottom for merge in merges}
    columns = {merge.column for merge in merges}
    held: dict[int, tuple[int, str]] = {}
    for line, row in rows:
        cells = [*row, *[""] * width][:width]
        for column in columns:
            if (line, column) in starts:
                held[column] = starts[line, column], cells[column]
            elif column in held and line <= held[column][0]:
                cells[column] = held[column][1]
        yield line, cells


def _rows(sheet: Any, name: str, has_percentages: bool) -> Iterator[NumberedRow]:
    # Some programs store a wrong size, which would cut the rows short.
    sheet.reset_dimensions()
    for line, row in enumerate(sheet.iter_rows(values_only=not has_percentages), start=1):
        if line > options.MAX_SHEET_ROWS:
            raise UserError(f"{name}: sheet {sheet.title} has more than {options.MAX_SHEET_ROWS} rows, the limit.")
        yield line, [_as_shown(cell) for cell in row] if has_percentages else [_text(value) for value in row]


def _as_shown(cell: Any) -> str:
    """A cell that shows 10% holds 0.1. A % in quotes, or after a backslash, is only a label."""
    is_scaled = isinstance(cell.value, int | float) and "%" in re.sub(r'"[^"]*"|\\.', "", cell.number_format or "")
    return f"{100 * cell.value:.10f}%" if is_scaled else _text(cell.value)


def _text(value: object) -> str:
    if isinstance(value, float):
        # A fourth decimal keeps a true number from being taken for thousands.
        return re.sub(r"(\.\d{3})$", r"\g<1>0", repr(value).removesuffix(".0"))
    if isinstance(value, timedelta):
        minutes, seconds = divmod(round(value.total_seconds()), 60)
        return f"{minutes // 60}:{minutes % 60:02}:{seconds:02}"
    if isinstance(value, datetime) and value.time() != time():
        return value.isoformat(" ")
    if isinstance(value, date):
        return value.isoformat()[:10]
    if isinstance(value, str):
        return unescaped(value) if "_x" in value else value
    return "" if value is None else str(value)
