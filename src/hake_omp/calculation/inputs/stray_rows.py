"""Whether a file or sheet that was not read holds rows that an input table lacks. Only then can it change a result."""

from collections.abc import Mapping, Sequence
from contextlib import suppress

import duckdb
from pyarrow import ArrowException, parquet

from hake_omp.lib.errors import Notice, Reach, UserError
from hake_omp.lib.reader.code_map import Recoding
from hake_omp.lib.reader.discover import Source, data_files
from hake_omp.lib.reader.file_kinds import file_format, is_document
from hake_omp.lib.reader.headers import Aliases, best_header_row, match_header
from hake_omp.lib.reader.schema import TRACE_COLUMNS, Table
from hake_omp.lib.reader.strays import TELLING_COLUMNS, Stray, is_named_like
from hake_omp.lib.reader.tables import Loader, raw, scratch_database
from hake_omp.lib.reader.text_files import first_rows
from hake_omp.lib.reader.workbooks import first_sheet_rows
from hake_omp.lib.sql import identifier

_PLACES = {"survey_id": "varchar", "year": "integer", "species": "varchar", "coast": "varchar", "season": "varchar"}
# In a file that is named after a table, a header with this share of known columns is that table's, with a fault.
_KNOWN_SHARE = 0.75


def weigh(
    notice: Notice,
    stray: Stray,
    loader: Loader,
    tables: Sequence[Table],
    aliases: Mapping[str, Aliases],
    recodings: Mapping[str, Sequence[Recoding]],
) -> Notice:
    """The stray's notice, as a stop if it has new rows of one of the loaded tables, and otherwise as a warning."""
    table, sources = _table_held(stray, tables, aliases)
    if table is None:
        return notice.only_warning()
    try:
        rows = _new_rows(loader, table, sources, aliases[table.name], recodings[table.name]) if sources else None
    except UserError:
        rows = None
    if rows == []:
        return notice.only_warning()
    if files := list(loader.columns_given[table.name]):
        target = files[0] if len(files) == 1 else f"the files of {table.name}"
        instead = f", in place of any with the same {' and '.join(table.key)}" if table.key else ""
        use = f"If its rows are data, add them to {target}{instead}."
        found = f" It has rows of {table.name} that were not read from any other file." if rows else ""
    else:
        use, found = f"If it is data, call it {table.name}.", ""
    remedies = [use, "If it is not needed, move it out of the input folder."]
    return Notice(notice + found).about(*notice.facts).stopping(Reach(table.name, unread_rows=rows), remedies)


def _table_held(
    stray: Stray, tables: Sequence[Table], aliases: Mapping[str, Aliases]
) -> tuple[Table | None, list[Source]]:
    """The table that it seems to hold, with its files. It has none if only its name can be read."""
    named = [table for table in tables if is_named_like(stray, table)]
    if not stray.may_hold_a_table or (stray.sheet is None and is_document(stray.path)):
        return None, []
    if stray.path.is_dir():
        # A folder of any other name can be an output folder, or last year's inputs.
        paths, tables = data_files(stray.path), named
    elif file_format(stray.path):
        paths = [stray.path]
    else:
        return next(iter(named), None), []
    found: dict[str, list[Source]] = {table.name: [] for table in tables}
    best, most = None, 0
    for source in (Source(path, str(path), stray.sheet) for path in paths if tables):
        tops = _top_rows(source)
        for table in tables:
            known = max((_known_columns(rows, table, aliases[table.name], table in named) for rows in tops), default=0)
            if known:
                found[table.name].append(source)
            if known > most:
                best, most = table, known
    return best, found[best.name] if best else []


def _top_rows(source: Source) -> list[list[Sequence[str]]]:
    """The rows in which a header may stand: for each sheet, or for each delimiter."""
    with suppress(UserError, OSError, ArrowException):
        if file_format(source.path) == ".xlsx":
            return first_sheet_rows(source.path, source.name, source.sheet)
        if file_format(source.path) == ".parquet":
            return [[parquet.read_schema(source.path).names]]
        return first_rows(source.path, source.name)
    return []


def _known_columns(rows: Sequence[Sequence[str]], table: Table, aliases: Aliases, is_named: bool) -> int:
    """How many of the table's columns the header has; 0 if it is not that table's header."""
    index, known = best_header_row(rows, table, aliases)
    if not known or (known < TELLING_COLUMNS and not is_named):
        return 0
    if is_named and known >= max(TELLING_COLUMNS, _KNOWN_SHARE * len(rows[index])):
        return known
    try:
        match_header(rows[index], table, aliases, "")
    except UserError:
        return 0
    return known


def _new_rows(
    loader: Loader, table: Table, sources: list[Source], aliases: Aliases, recodings: Sequence[Recoding]
) -> list[dict[str, object]]:
    """The surveys, years and species of the rows that the loaded table does not have."""
    con = loader.con
    with scratch_database("1GB") as (own, scratch):
        reader = Loader(own, loader.options, scratch)
        reader.load(table, sources, aliases, recodings)
        given = {name for names in reader.columns_given[table.name].values() for name in names}
        names = [name for name in own.table(raw(table)).columns if name in given and name not in TRACE_COLUMNS]
        con.register("stray_rows", own.table(raw(table)).select(*map(identifier, names)).to_arrow_table())
    loaded = con.table(raw(table)).columns
    same = ", ".join(identifier(name) if name in loaded else "null" for name in names)
    places = ", ".join(
        f"try_cast({name if name in names else 'null'} as {kind}) as {name}" for name, kind in _PLACES.items()
    )
    new: duckdb.DuckDBPyRelation = con.sql(
        f"select distinct {places} from (from stray_rows except select {same} from {raw(table)}) order by all"
    )
    rows = [dict(zip(_PLACES, row, strict=True)) for row in new.fetchall()]
    con.unregister("stray_rows")
    return rows
