"""Files and sheets that are named after no table. Going on without one that was meant as a table can change a TAC."""

import re
from collections.abc import Iterable, Sequence
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path

from hake_omp.lib.errors import Notice, UserError, did_you_mean, nearest
from hake_omp.lib.reader.file_kinds import FORMATS, file_format, is_data, is_document, unreadable_format
from hake_omp.lib.reader.headers import best_header_row
from hake_omp.lib.reader.schema import Table, fold, words_of
from hake_omp.lib.reader.text_files import first_rows
from hake_omp.lib.reader.unread import Unread

_SINGULARS = {r"ices$|exes$": "ex", r"ata$": "atum", r"ies$": "y", r"ches$": "ch", r"s$": ""}
TELLING_COLUMNS = 3


@dataclass(frozen=True)
class Stray:
    """A file or folder, or with `sheet` one sheet of a workbook. `stem` is its name without an ending."""

    path: Path
    stem: str
    sheet: str | None = None

    @property
    def name(self) -> str:
        """As messages give it."""
        return self.path.name if self.sheet is None else f"{self.path.name}[{self.sheet}]"

    @property
    def may_hold_a_table(self) -> bool:
        """Whether it is of a kind that holds data."""
        return self.path.is_dir() or is_data(self.path)


def refuse_misnamed(strays: Iterable[Stray], absent: Sequence[Table]) -> None:
    """Stop at a stray that is nearly named after one of the tables that have no rows."""
    for stray in (stray for stray in strays if stray.may_hold_a_table):
        for table in absent:
            shares_a_word = set(_singular_words(stray.stem)) & set(_singular_words(table.name))
            if not (is_named_like(stray, table) or (shares_a_word and _has_columns_of(stray, table))):
                continue
            if stray.path.is_file() and not file_format(stray.path):
                raise UserError(unreadable_format(stray.name))
            remedy = (
                f"Name the sheet {table.name}, or move it to another workbook."
                if stray.sheet
                else f"Name it {table.name} with one of the endings {' '.join(FORMATS)}, or put such files in a "
                f"folder {table.name}/, or move it out."
            )
            raise UserError(f"{stray.name} matches no table, and {table.name} is not supplied. {remedy}")


def describe(stray: Stray, absent: Sequence[Table], table_names: Iterable[str]) -> Unread:
    """Why it was not read. Only a document, such as a PDF file, draws no warning."""
    kind = "sheet" if stray.sheet else "file"
    if stray.sheet is None and is_document(stray.path):
        return Unread(kind, stray.name, stray.name, "It is not a table of data.")
    if is_data(stray.path) and not file_format(stray.path):
        warning = Notice(unreadable_format(stray.name))
        return Unread(kind, stray.name, stray.name, "Its format cannot be read.", warning=warning)
    hint = did_you_mean(fold(stray.stem), table_names)
    if like := next((table.name for table in absent if _has_columns_of(stray, table)), None):
        hint = f" It has the columns of {like}, which is not supplied. To use it, give it that name."
    warning = Notice(f"{stray.name} matches no table and was not read.{hint}").about(*filter(None, [like]))
    return Unread(kind, stray.name, stray.name, "Its name is not that of a table.", warning=warning)


def _singular_words(name: str) -> list[str]:
    def singular(word: str) -> str:
        plural = next((ending for ending in _SINGULARS if re.search(ending, word)), None)
        return re.sub(plural, _SINGULARS[plural], word) if plural else word

    return [singular(word) for word in words_of(name)]


def is_named_like(stray: Stray, table: Table) -> bool:
    """Whether its name is nearly the table's, or starts with it. Notes about a table are not that table."""
    given, wanted = _singular_words(stray.stem), _singular_words(table.name)
    if {"note", "readme"} & set(given):
        return False
    return (
        fold(stray.stem).startswith(fold(table.name))
        or sorted(word for word in given if not word.isdigit()) == sorted(wanted)
        or bool(nearest(fold(stray.stem), [fold(table.name)], 0.85) or nearest("".join(given), ["".join(wanted)], 0.85))
    )


def _has_columns_of(stray: Stray, table: Table) -> bool:
    """Whether a text file's header has every column that the table needs, and enough of them to tell."""
    if not stray.path.is_file() or file_format(stray.path) in (None, ".xlsx", ".parquet"):
        return False
    needed = {fold(column.name) for column in table.columns if column.required != "no"}
    with suppress(UserError, OSError):
        for rows in first_rows(stray.path, stray.name):
            index, known = best_header_row(rows, table, {})
            if known >= TELLING_COLUMNS and needed <= set(map(fold, rows[index])):
                return True
    return False
