"""Loading a user's procedure file, and the tables that it names, into the `raw` schema."""

import json
from pathlib import Path

import duckdb

from hake_omp.errors import UserError, listing
from hake_omp.inputs.cross_checks import check_key, check_rejects
from hake_omp.inputs.discover import Source
from hake_omp.inputs.schema import input_tables
from hake_omp.inputs.tables import Loader
from hake_omp.procedures.procedure_file import Described

_SERIES = (
    "procedure varchar, species varchar, series varchar, source varchar, coast varchar, season varchar, weight double, "
    "lag_years integer, slope_years integer, level_years integer, first_reference_year integer, "
    "last_reference_year integer"
)
_PARAMETERS = "procedure varchar, parameter varchar, species varchar, year integer, value double, printed_in varchar"
_CHANGES = "key varchar, species varchar, base_value varchar, value varchar, source_line bigint"


def load_procedure_file(loader: Loader, described: Described, project: Path) -> None:
    """Fill raw.own_procedure and the tables of the source `procedure`. A built-in procedure leaves them empty."""
    con = loader.con
    con.execute(f"""
        create or replace table raw.own_procedure (
            source_file varchar, content blob, adopted_year integer, uses_level boolean,
            series struct({_SERIES})[], parameters struct({_PARAMETERS})[], changes struct({_CHANGES})[]
        )
    """)
    name = described.path.name if described.path else described.name
    for warning in described.warnings:
        loader.notice(name, "procedure_file", warning)
    if described.path:
        row, content = described.row, described.content
        lists = [json.dumps(rows) for rows in (row["series"], row["parameters"], described.changes)]
        con.execute(
            "insert into raw.own_procedure select ?, ?, ?, ?, cast(? as json), cast(? as json), cast(? as json)",
            [name, content, row["adopted_year"], row["uses_level"], *lists],
        )
        con.execute(
            "insert into raw.input_files values ('procedure', ?, ?, ?, 1, 0, ?)",
            [name, described.sha256, len(content), f"the procedure {described.name}, based on {described.base}"],
        )

    for table in input_tables(project, "procedure"):
        path = described.tables.get(table.name.removeprefix("own_"))
        loader.load(table, [Source(path, path.name)] if path else [])
        if path:
            _require_one_version(con, table.name, table.columns[0].name, path)
            check_key(con, table)
    # A row dropped from a procedure's table would change the procedure.
    if described.tables:
        check_rejects(con, 0, "starts_with(table_name, 'own_')")


def _require_one_version(con: duckdb.DuckDBPyConnection, table: str, column: str, path: Path) -> None:
    versions = [
        version for (version,) in con.execute(f"select distinct {column} from raw.{table} order by 1").fetchall()
    ]
    if len(versions) > 1:
        raise UserError(f"{path.name} has rows of more than one {column}: {listing(versions)}. Keep only your own.")
