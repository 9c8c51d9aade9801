"""Which files of a folder hold which table."""

import re
from collections import defaultdict
from collections.abc import Collection, Iterable
from dataclasses import dataclass, field
from pathlib import Path

from hake_omp.lib.errors import Notice, Reach, UserError
from hake_omp.lib.reader.file_kinds import FORMATS, file_format, is_data, is_document, stem, unreadable_format
from hake_omp.lib.reader.schema import fold
from hake_omp.lib.reader.strays import Stray
from hake_omp.lib.reader.text_files import first_rows
from hake_omp.lib.reader.unread import Unread
from hake_omp.lib.reader.workbooks import sheet_names

SIMULATED_MARKER = "SIMULATED.txt"
_SYSTEM_FILES = re.compile(r"\..*|~\$.*|thumbs\.db|desktop\.ini|__macosx", re.IGNORECASE)
_SURVEY_TABLES = ("survey_hauls", "survey_strata", "survey_catches")
_BESIDE_HAULS = (
    *("survey_strata", "survey_catches", "haul_limits", "gear_calibration"),
    *("column_map", "code_map", "exclusions", "accepted_findings"),
)


@dataclass(frozen=True)
class Source:
    """A file, its name relative to the input folder, and the one sheet to read if there is only one."""

    path: Path
    name: str
    sheet: str | None = None


@dataclass
class Contents:
    """Each table's files; what is named after no table; and what lies in a table's folder but holds no data."""

    sources: dict[str, list[Source]] = field(default_factory=dict)
    strays: list[Stray] = field(default_factory=list)
    unread: list[Unread] = field(default_factory=list)


def is_system_file(name: str) -> bool:
    """Whether a file is one that the system or Office leaves in a folder, such as Thumbs.db."""
    return bool(_SYSTEM_FILES.fullmatch(name))


def is_simulated(folder: Path) -> bool:
    """Whether the folder was written by the demonstration's generator, even if only its tables were copied."""
    return (folder / SIMULATED_MARKER).is_file() or any(folder.glob("simulated_truth.*"))


def discover(folder: Path, tables: Iterable[str], others: Collection[Path] = ()) -> Contents:
    """Sort out a folder. `others` are files that something else reads."""
    if not folder.is_dir():
        raise UserError(f"The input folder {folder} does not exist, or is not a folder.")
    paths = _visible(folder, folder.iterdir())
    names = _table_names(tables, {fold(stem(path)) for path in paths})
    contents = Contents()
    found: dict[str, dict[str, list[Source]]] = defaultdict(dict)
    for path in paths:
        table = names.get(fold(stem(path)))
        if path.name == SIMULATED_MARKER or (not table and path.resolve() in others):
            continue
        if table and path.is_dir():
            found[table][path.name] = folder_sources(folder, path, contents.unread, table)
        elif table and file_format(path):
            found[table][path.name] = [Source(path, path.name)]
        elif names.keys() & map(fold, titles := _sheets(path)):
            for title in titles:
                if fold(title) in names:
                    found[names[fold(title)]][f"{path.name}[{title}]"] = [Source(path, path.name, title)]
                else:
                    contents.strays.append(Stray(path, title, sheet=title))
        else:
            contents.strays.append(Stray(path, stem(path)))

    for table, places in found.items():
        if len(places) > 1:
            raise UserError(f"The table {table} is supplied more than once, as {' and '.join(places)}. Keep one.")
        (contents.sources[table],) = places.values()
    return contents


def folder_sources(folder: Path, table_folder: Path, unread: list[Unread], table: str | None = None) -> list[Source]:
    """The files of one table's folder, named relative to `folder`. Those that hold no data go into `unread`."""
    sources = []
    for path in _visible(folder, table_folder.rglob("*")):
        name = path.relative_to(folder).as_posix()
        if path.is_dir():
            continue
        if is_document(path):
            unread.append(Unread("file", name, name, "It is not a table of data."))
        elif not is_data(path):
            warning = Notice(f"{name} matches no table and was not read.")
            if _may_hold_rows(path, name):
                remedies = ["If it is data, save it as CSV.", f"If not, move it out of the folder {table_folder.name}."]
                warning.stopping(Reach(table, files=[]), remedies)
            unread.append(Unread("file", name, name, "Its format cannot be read.", warning=warning))
        elif file_format(path):
            sources.append(Source(path, name))
        else:
            raise UserError(unreadable_format(name))
    if not sources:
        raise UserError(f"The folder {table_folder.name} holds no file of the kinds {' '.join(FORMATS)}.")
    return sources


def data_files(folder: Path) -> list[Path]:
    """The files in and below a folder that the reader could take."""
    return [path for path in _visible(folder, folder.rglob("*")) if path.is_file() and file_format(path)]


def _may_hold_rows(path: Path, name: str) -> bool:
    """Of a file with an unknown ending, in a table's folder: whether it is no backup, and is not just prose."""
    if path.with_suffix("").is_file() or path.suffix.lower() in (".lnk", ".url", ".sql", ".log"):
        return False
    try:
        ways = first_rows(path, name)
    except (UserError, OSError):
        return True
    widths = ([len(row) for row in rows if row] for rows in ways)
    return any(len(own) > 1 and own[-1] > 1 and own.count(own[-1]) > len(own) / 2 for own in widths)


def _table_names(tables: Iterable[str], stems: set[str]) -> dict[str, str]:
    """Each table by its folded name. A folder that holds nothing but a survey need not say so in each file's name."""
    names = {fold(table): table for table in tables}
    if "hauls" in stems and not stems & names.keys() - set(map(fold, _BESIDE_HAULS)):
        names |= {table.removeprefix("survey_"): table for table in _SURVEY_TABLES}
    return names


def _visible(folder: Path, paths: Iterable[Path]) -> list[Path]:
    return sorted(p for p in paths if not any(map(is_system_file, p.relative_to(folder).parts)))


def _sheets(path: Path) -> list[str]:
    """The titles of the sheets, if it is a workbook. One that cannot be read stops the build: it may hold any table."""
    if file_format(path) != ".xlsx" or not path.is_file():
        return []
    try:
        return sheet_names(path, path.name)
    except UserError as error:
        raise UserError(f"{error} If it holds no input table, move it out of the input folder.") from None
