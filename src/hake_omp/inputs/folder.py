"""Reading a whole input folder into the `raw` schema."""

from collections import defaultdict
from collections.abc import Collection
from pathlib import Path

import duckdb

from hake_omp.errors import UserError, did_you_mean
from hake_omp.inputs.cross_checks import check_constants, check_key, check_rejects, link_to_parent
from hake_omp.inputs.discover import discover
from hake_omp.inputs.headers import IGNORE
from hake_omp.inputs.options import ReadOptions
from hake_omp.inputs.schema import Table, fold, input_tables
from hake_omp.inputs.tables import Loader

COLUMN_MAP = "column_map"


def load_folder(
    con: duckdb.DuckDBPyConnection,
    folder: Path,
    project: Path,
    options: ReadOptions,
    scratch: Path | None = None,
    side_branches: Collection[str] = (),
) -> None:
    """Read and cross-check every table. A table that is not supplied is created empty."""
    loader = Loader(con, options, scratch)
    annual, studies = input_tables(project), input_tables(project, "studies")
    tables = annual + studies if "studies" in side_branches else annual
    # The studies' tables may share the folder with those of the annual refresh, which passes over them.
    by_name = {table.name: table for table in annual + studies}
    sources, notices = discover(folder, by_name)
    if not sources.keys() & {table.name for table in tables} - {COLUMN_MAP}:
        found = "".join(f"\n  {message}" for _, message in notices)
        raise UserError(
            f"The input folder {folder} holds none of the tables: {', '.join(t.name for t in tables)}.{found}"
        )
    for name, message in notices:
        loader.notice(name, "unmatched_file", message)

    loader.load(by_name[COLUMN_MAP], sources.get(COLUMN_MAP, []))
    # A line dropped from the map could drop a whole column, so the map is allowed no rejects.
    check_rejects(con, 0)
    aliases = _aliases(con, by_name)
    for table in tables:
        if table.name != COLUMN_MAP:
            loader.load(table, sources.get(table.name, []), aliases[table.name])
    for table in tables:
        if table.refers_to:
            link_to_parent(con, table, by_name[table.refers_to])
        check_key(con, table)
        check_constants(con, table)
    check_rejects(con, options.max_reject_share)

    filled = dict(
        con.execute(
            "select table_name, min(source_file) from raw.input_files where rows_read > 0 group by 1"
        ).fetchall()
    )
    if "drags" in filled and "cpue_indices" in filled:
        raise UserError(
            f"Both drags ({filled['drags']}) and cpue_indices ({filled['cpue_indices']}) are supplied. "
            "Two fits are never spliced: remove one."
        )


def _aliases(con: duckdb.DuckDBPyConnection, tables: dict[str, Table]) -> dict[str, dict[str, str]]:
    aliases: dict[str, dict[str, str]] = defaultdict(dict)
    table_names = {fold(name): name for name in tables}
    rows = con.execute("select source_file, source_line, table_name, column_name, header from raw.column_map")
    for file, line, table_name, column_name, header in rows.fetchall():
        where = f"{file}, line {line}"
        if not (table := table_names.get(fold(table_name))):
            raise UserError(f"{where}: there is no table {table_name}.{did_you_mean(table_name, tables)}")
        columns = {fold(column.name): column.name for column in tables[table].columns} | {IGNORE: IGNORE}
        if not (column := columns.get(fold(column_name))):
            raise UserError(
                f"{where}: {table} has no column {column_name}.{did_you_mean(column_name, columns.values())}"
            )
        if aliases[table].setdefault(fold(header), column) != column:
            raise UserError(f"{where}: the header {header!r} is mapped to two columns of {table}.")
    return aliases
