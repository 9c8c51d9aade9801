"""Which files of a folder hold which table."""

import re
from collections import defaultdict
from collections.abc import Collection, Iterable
from dataclasses import dataclass
from pathlib import Path

from hake_omp.errors import UserError, did_you_mean, nearest
from hake_omp.inputs.schema import fold
from hake_omp.inputs.workbooks import sheet_names

FORMATS = (".csv", ".tsv", ".txt", ".xlsx", ".parquet", ".csv.gz", ".tsv.gz", ".txt.gz")
SIMULATED_MARKER = "SIMULATED.txt"
_UNREADABLE_DATA = (".xls", ".xlsb", ".xlsm", ".ods", ".zip", ".gz", ".json", ".dbf", ".mdb", ".accdb")
_SYSTEM_FILES = re.compile(r"\..*|~\$.*|thumbs\.db|desktop\.ini|__macosx", re.IGNORECASE)


@dataclass(frozen=True)
class Source:
    """A file, its name relative to the input folder, and the one sheet to read if there is only one."""

    path: Path
    name: str
    sheet: str | None = None


def is_simulated(folder: Path) -> bool:
    """Whether the folder was written by the demonstration's generator, even if only its tables were copied."""
    return (folder / SIMULATED_MARKER).is_file() or any(folder.glob("simulated_truth.*"))


def file_format(path: Path) -> str | None:
    """The file's extension, if it is one that the reader takes."""
    return next((ending for ending in FORMATS if path.name.strip().lower().endswith(ending)), None)


def discover(
    folder: Path, tables: Iterable[str], others: Collection[Path] = (), unwanted: Collection[str] = ()
) -> tuple[dict[str, list[Source]], list[tuple[str, str]]]:
    """Each table's files, and the name and a message for everything that is neither a table nor one of `others`.

    A file that is nearly named after a missing table is an error, unless that table is `unwanted` in this run.
    """
    if not folder.is_dir():
        raise UserError(f"The input folder {folder} does not exist, or is not a folder.")
    names = {fold(table): table for table in tables}
    found: dict[str, dict[str, list[Source]]] = defaultdict(dict)
    strays: list[Path] = []
    notices: list[tuple[str, str]] = []
    paths = _visible(folder, folder.iterdir())
    stems = {_stem(path) for path in paths}
    if "hauls" in stems and not stems & names.keys() - {"columnmap", "codemap"}:
        # A folder that holds nothing but a survey need not say so in each file's name.
        names |= {table.removeprefix("survey_"): table for table in ("survey_hauls", "survey_strata", "survey_catches")}
    for path in paths:
        table = names.get(_stem(path))
        if path.name == SIMULATED_MARKER or (not table and path.resolve() in others):
            continue
        if table and path.is_dir():
            found[table][path.name] = folder_sources(folder, path, notices)
        elif table and file_format(path):
            found[table][path.name] = [Source(path, path.name)]
        elif sheets := _table_sheets(path, names, notices):
            for sheet, name in sheets.items():
                found[name][f"{path.name}[{sheet}]"] = [Source(path, path.name, sheet)]
        else:
            strays.append(path)

    for table, places in found.items():
        if len(places) > 1:
            raise UserError(f"The table {table} is supplied more than once, as {' and '.join(places)}. Keep one.")
    absent = {folded: table for folded, table in names.items() if table not in {*found, *unwanted}}
    for path in strays:
        # Going on without a table that the user meant to give could change the TAC unnoticed.
        meant = nearest(_stem(path), absent, 0.85) or next((n for n in absent if _stem(path).startswith(n)), None)
        if meant and path.is_file() and path.suffix.lower() in _UNREADABLE_DATA:
            raise UserError(_unreadable(path.name))
        if meant and (path.is_dir() or _is_data(path)):
            raise UserError(
                f"{path.name} matches no table, and {absent[meant]} is not supplied. Name it {absent[meant]} with "
                f"one of the endings {' '.join(FORMATS)}, or put such files in a folder {absent[meant]}/, "
                "or move it out."
            )
        hint = did_you_mean(_stem(path), names.values())
        notices.append((path.name, f"{path.name} matches no table and was not read.{hint}"))
    return {table: next(iter(places.values())) for table, places in found.items()}, notices


def _unreadable(name: str) -> str:
    return (
        f"{name} is in a format that cannot be read, and renaming it will not help. Open it and save it as .xlsx, "
        f"or as one of {' '.join(ending for ending in FORMATS if ending != '.xlsx')}."
    )


def _stem(path: Path) -> str:
    return fold(path.name.split(".")[0] if path.is_dir() or path.name.count(".") < 2 else _without_format(path))


def _without_format(path: Path) -> str:
    name = path.name.strip().lower()
    # Windows hides extensions, so drags.csv is easily saved as drags.csv.csv.
    while ending := file_format(Path(name)):
        name = name.removesuffix(ending)
    return name


def _is_data(path: Path) -> bool:
    return bool(file_format(path)) or path.suffix.lower() in _UNREADABLE_DATA


def _visible(folder: Path, paths: Iterable[Path]) -> list[Path]:
    return sorted(p for p in paths if not any(_SYSTEM_FILES.fullmatch(part) for part in p.relative_to(folder).parts))


def folder_sources(folder: Path, table_folder: Path, notices: list[tuple[str, str]]) -> list[Source]:
    """The files of one table's folder, named relative to `folder`. Those that hold no data go into `notices`."""
    sources = []
    for path in _visible(folder, table_folder.rglob("*")):
        name = path.relative_to(folder).as_posix()
        if path.is_dir():
            continue
        if not _is_data(path) or _stem(path) in ("readme", "notes"):
            notices.append((name, f"{name} matches no table and was not read."))
        elif file_format(path):
            sources.append(Source(path, name))
        else:
            raise UserError(_unreadable(name))
    if not sources:
        raise UserError(f"The folder {table_folder.name} holds no file of the kinds {' '.join(FORMATS)}.")
    return sources


def _table_sheets(path: Path, names: dict[str, str], notices: list[tuple[str, str]]) -> dict[str, str]:
    """The sheets, in a workbook of any name, that are named after tables."""
    if file_format(path) != ".xlsx" or not path.is_file():
        return {}
    try:
        titles = sheet_names(path, path.name)
    except UserError:
        return {}
    sheets = {title: names[fold(title)] for title in titles if fold(title) in names}
    if sheets:
        others = (f"{path.name}[{title}]" for title in titles if title not in sheets)
        notices.extend((name, f"{name} matches no table and was not read.") for name in others)
    return sheets
