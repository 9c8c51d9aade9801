"""Loading a user's procedure file, and the tables that it names, into the `raw` schema."""

import json
from pathlib import Path

import duckdb

from hake_omp.calculation.inputs.cross_checks import check_key, check_rejects
from hake_omp.calculation.procedures.procedure_file import ProcedureFile
from hake_omp.lib.errors import UserError, listing
from hake_omp.lib.reader.discover import Source
from hake_omp.lib.reader.schema import input_tables
from hake_omp.lib.reader.tables import Loader

_SERIES = (
    "procedure varchar, species varchar, series varchar, source varchar, coast varchar, season varchar, weight double, "
    "lag_years integer, slope_years integer, level_years integer, first_reference_year integer, "
    "last_reference_year integer"
)
_PARAMETERS = "procedure varchar, parameter varchar, species varchar, year integer, value double, printed_in varchar"
_TERMS = (
    "procedure varchar, scope varchar, term varchar, expression varchar, label varchar, meaning varchar, "
    "source varchar, is_own boolean"
)
_CHANGES = "key varchar, species varchar, base_value varchar, value varchar, source_line bigint"


def load_procedure_file(loader: Loader, file: ProcedureFile, project: Path) -> None:
    """Fill raw.own_procedure and the tables of the source `procedure`. A procedure as shipped has no rows."""
    con = loader.con
    con.execute(f"""
        create or replace table raw.own_procedure (
            source_file varchar, content blob, adopted_year integer, uses_level boolean, schedule_year varchar,
            series struct({_SERIES})[], parameters struct({_PARAMETERS})[], terms struct({_TERMS})[],
            changes struct({_CHANGES})[]
        )
    """)
    name, row, content = file.path and file.path.name, file.row, file.content
    if file.path or file.changes:
        changes = [{"species": None, "source_line": None} | change for change in file.changes]
        # Without a file, the seeds have the rule.
        lists = [json.dumps(row[part]) if file.path else None for part in ("series", "parameters", "terms")]
        con.execute(
            "insert into raw.own_procedure select ?, ?, ?, ?, ?, ?::json, ?::json, ?::json, ?::json",
            [
                name,
                content,
                row["adopted_year"],
                row["uses_level"],
                row.get("own_schedule_year"),
                *lists,
                json.dumps(changes),
            ],
        )
    if file.path:
        con.execute(
            "insert into raw.input_files values ('procedure', ?, ?, ?, 1, 0, ?)",
            [name, file.sha256, len(content), f"the procedure {file.name}, based on {file.base}"],
        )

    for table in input_tables(project, "procedure"):
        path = file.tables.get(table.name.removeprefix("own_"))
        loader.load(table, [Source(path, path.name)] if path else [])
        if path:
            for version in {"logbook_version", "area_set"} & {column.name for column in table.columns}:
                _require_one_version(con, table.name, version, path)
            check_key(con, table)
    # A row dropped from a procedure's table would change the procedure.
    if file.tables:
        check_rejects(con, 0, "starts_with(table_name, 'own_')")


def _require_one_version(con: duckdb.DuckDBPyConnection, table: str, column: str, path: Path) -> None:
    versions = [
        version for (version,) in con.execute(f"select distinct {column} from raw.{table} order by 1").fetchall()
    ]
    if len(versions) > 1:
        raise UserError(f"{path.name} has rows of more than one {column}: {listing(versions)}. Keep only your own.")
