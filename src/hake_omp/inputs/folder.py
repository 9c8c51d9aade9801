"""Reading a whole input folder into the `raw` schema."""

import re
from collections import defaultdict
from collections.abc import Collection
from pathlib import Path

import duckdb

from hake_omp.errors import Notice, UserError, did_you_mean, listing
from hake_omp.inputs.code_map import Recoding
from hake_omp.inputs.cross_checks import check_alternatives, check_constants, check_key, check_rejects, link_to_parent
from hake_omp.inputs.discover import Contents, discover
from hake_omp.inputs.headers import IGNORE
from hake_omp.inputs.ignored_columns import BY_REQUEST
from hake_omp.inputs.options import ReadOptions
from hake_omp.inputs.plain_surveys import as_wanted, find_surveys_of_catches, take_catches, take_years_from_dates
from hake_omp.inputs.schema import Table, fold, input_tables, side_sources
from hake_omp.inputs.strays import describe, refuse_misnamed
from hake_omp.inputs.tables import Loader
from hake_omp.inputs.unread import Unread

COLUMN_MAP, CODE_MAP = _MAPS = "column_map", "code_map"
EXCLUSIONS = "exclusions"
_ONLY_A_NOTE = re.compile(r", column (note|remark|comment|reference|minute)s?$", re.IGNORECASE)


def load_folder(
    con: duckdb.DuckDBPyConnection,
    folder: Path,
    project: Path,
    options: ReadOptions,
    scratch: Path | None = None,
    side_branches: Collection[str] = (),
    other_files: Collection[Path] = (),
    copy_folder: Path | None = None,
) -> Loader:
    """Read and cross-check every table. One that is not supplied is created empty. `other_files` are no tables."""
    loader = Loader(con, options, scratch, copy_folder)
    annual = input_tables(project)
    tables = annual + [table for branch in side_branches for table in input_tables(project, branch)]
    # The side branches' tables may share the folder with those of the annual refresh, which passes over them.
    by_name = {
        table.name: table for source in ("inputs", *side_sources(project)) for table in input_tables(project, source)
    }
    contents = discover(folder, by_name, other_files)
    sources = contents.sources
    refuse_misnamed(contents.strays, _absent(tables, sources))
    tables = [as_wanted(table, sources) for table in tables]
    if not sources.keys() & {table.name for table in tables} - set(_MAPS):
        strays = (describe(stray, tables, by_name) for stray in contents.strays)
        found = "".join(f"\n  {stray.warning}" for stray in strays if stray.warning)
        raise UserError(
            f"The input folder {folder} holds none of the tables: {', '.join(t.name for t in tables)}.{found}"
        )

    for name in _MAPS:
        loader.load(by_name[name], sources.get(name, []))
    # A line dropped from a map could drop a whole column or code, so the maps are allowed no rejects.
    check_rejects(con, 0, "true")
    aliases, recodings = _aliases(con, by_name), _recodings(con, by_name)
    for table in tables:
        if table.name not in _MAPS:
            loader.load(table, sources.get(table.name, []), aliases[table.name], recodings[table.name])
            _report_recodings(loader, table, recodings[table.name])
            _report_uneven_columns(loader, table)
    filled = dict(
        con.execute(
            "select table_name, min(source_file) from raw.input_files where rows_read > 0 group by 1"
        ).fetchall()
    )
    _account_for_files(loader, contents, tables, filled, by_name)
    take_years_from_dates(loader)
    take_catches(loader)
    find_surveys_of_catches(loader)
    for table in tables:
        if table.refers_to:
            link_to_parent(con, table, by_name[table.refers_to])
        check_alternatives(con, table)
        check_key(con, table)
        check_constants(con, table)
    _require_every_column_read(con)
    strict = (name for name, rules in side_sources(project).items() if not rules["allows_rejects"])
    whole = [EXCLUSIONS, *(table.name for branch in strict for table in input_tables(project, branch))]
    check_rejects(con, 0, f"table_name in {whole}")
    check_rejects(con, options.max_reject_share)

    if "drags" in filled and "cpue_indices" in filled:
        raise UserError(
            f"Both drags ({filled['drags']}) and cpue_indices ({filled['cpue_indices']}) are supplied. "
            "Two different fits cannot be joined, so remove one of them."
        )
    return loader


def _require_every_column_read(con: duckdb.DuckDBPyConnection) -> None:
    """A row of exclusions would leave out more than it should if one of its cells were passed over."""
    unread = "select subject from raw.unread where table_name = ? and kind = 'column' and rows > 0 and reason != ?"
    subjects = (subject for (subject,) in con.execute(unread, [EXCLUSIONS, BY_REQUEST]).fetchall())
    for subject in (subject for subject in subjects if not _ONLY_A_NOTE.search(subject)):
        raise UserError(
            f"{subject} is not a column of exclusions. Without it, a row could leave out more than you meant. "
            "Rename it, or list it in column_map as ignore."
        )


def _absent(tables: list[Table], supplied: Collection[str]) -> list[Table]:
    """The tables that a stray file could be meant as. With logbooks, there can be no CPUE indices."""
    ruled_out = {*supplied, *(["cpue_indices"] if "drags" in supplied else [])}
    return [table for table in tables if table.name not in ruled_out]


def _account_for_files(
    loader: Loader, contents: Contents, tables: list[Table], filled: Collection[str], known: Collection[str]
) -> None:
    """Record each file and sheet that was not read. A table that is only an empty template counts as absent."""
    absent = _absent(tables, filled)
    refuse_misnamed(contents.strays, absent)
    for unread in (*contents.unread, *(describe(stray, absent, known) for stray in contents.strays)):
        loader.leave_out(unread)
    for name in sorted(contents.sources.keys() - {table.name for table in tables}):
        for source in contents.sources[name]:
            kind, subject = ("sheet", f"{source.name}[{source.sheet}]") if source.sheet else ("file", source.name)
            loader.leave_out(Unread(kind, source.name, subject, "Only the studies or the trials read it.", name))


def _report_uneven_columns(loader: Loader, table: Table) -> None:
    """Warn of a column that only some of a table's files have, if the others' rows are read otherwise for it."""
    files = loader.columns_given[table.name]
    for column in (column for column in table.columns if column.consequence):
        lacking = [name for name, given in files.items() if column.name not in given]
        if 0 < len(lacking) < len(files):
            message = f"{column.name} is in some files of {table.name}, but not in {listing(lacking)}."
            notice = Notice(f"{message} {column.consequence}").about(column.name, *lacking[1:])
            loader.notice(lacking[0], "uneven_columns", notice)


def _named(where: str, tables: dict[str, Table], table_name: str, column_name: str, *others: str) -> tuple[str, str]:
    """The table and column that a row of a map names."""
    if not (table := {fold(name): name for name in tables}.get(fold(table_name))):
        raise UserError(f"{where}: there is no table {table_name}.{did_you_mean(table_name, tables)}")
    columns = {fold(name): name for name in (*(column.name for column in tables[table].columns), *others)}
    if not (column := columns.get(fold(column_name))):
        raise UserError(f"{where}: {table} has no column {column_name}.{did_you_mean(column_name, columns.values())}")
    return table, column


def _aliases(con: duckdb.DuckDBPyConnection, tables: dict[str, Table]) -> dict[str, dict[str, str]]:
    aliases: dict[str, dict[str, str]] = defaultdict(dict)
    rows = con.execute("select source_file, source_line, table_name, column_name, header from raw.column_map")
    for file, line, table_name, column_name, header in rows.fetchall():
        where = f"{file}, line {line}"
        table, column = _named(where, tables, table_name, column_name, IGNORE)
        if aliases[table].setdefault(fold(header), column) != column:
            raise UserError(f"{where}: the header {header!r} is mapped to two columns of {table}.")
    return aliases


def _recodings(con: duckdb.DuckDBPyConnection, tables: dict[str, Table]) -> dict[str, list[Recoding]]:
    recodings: dict[str, list[Recoding]] = defaultdict(list)
    seen: dict[tuple[str, str, str], Recoding] = {}
    rows = con.execute("""
        select source_file, source_line, table_name, column_name, value, means,
            coalesce(cast(try_cast(value as double) as varchar), lower(value))
        from raw.code_map order by all
    """)
    for file, line, table_name, column_name, value, means, plain_value in rows.fetchall():
        where = f"{file}, line {line}"
        table, column = _named(where, tables, table_name, column_name)
        recoding = Recoding(column, value, means, where)
        first = seen.setdefault((table, column, plain_value), recoding)
        if first.means != means:
            raise UserError(f"{where}: {column} {value!r} already has another meaning, at {first.where}.")
        if first is recoding:
            recodings[table].append(recoding)
    return recodings


def _report_recodings(loader: Loader, table: Table, recodings: list[Recoding]) -> None:
    zero_if_blank = {column.name for column in table.columns if column.blank_is_zero}
    for one in recodings:
        count, file = loader.recoded[one], one.where.rpartition(", line")[0]
        # A vessel's or company's code is confidential, and notices are shown in the report.
        shown = [] if one.column.endswith("_code") else [one.value]
        code = " ".join([f"{table.name}.{one.column}", *map(repr, shown)])
        if not count:
            kind, text = "unused_code", f"{code} matches no cell."
        elif one.means is None and one.column in zero_if_blank:
            kind, text = (
                "code_read_as_zero",
                f"{count:,} cells of {code} are now blank, and a blank there counts as 0 kg.",
            )
        else:
            kind, text = "code_mapped", f"{count:,} cells of {code} were replaced."
        loader.notice(file, kind, Notice(f"{one.where}: {text}").about(f"{table.name}.{one.column}", *shown))
