"""Parquet files. The line is the row's number, counting from 1."""

import re
from pathlib import Path

import duckdb

from hake_omp.lib.errors import UserError
from hake_omp.lib.reader.cells import Cells
from hake_omp.lib.reader.headers import Aliases, match_header
from hake_omp.lib.reader.schema import Table
from hake_omp.lib.sql import file_literal, identifier, literal


def parquet_cells(con: duckdb.DuckDBPyConnection, path: Path, name: str, table: Table, aliases: Aliases) -> Cells:
    """The file's columns as text, so that they pass the same checks as any other file's."""
    scan = f"read_parquet({file_literal(path)}, hive_partitioning = false)"
    try:
        stored = [row[:2] for row in con.execute(f"describe select * from {scan}").fetchall()]
    except duckdb.Error as error:
        raise UserError(f"{name} cannot be read as Parquet: {str(error).splitlines()[0]}") from None
    header = match_header([column for column, _ in stored], table, aliases, name)

    selected = []
    for column, position in header.positions.items():
        source, data_type = stored[position]
        text = f"cast({identifier(source)} as varchar)"
        if data_type.startswith(("DOUBLE", "FLOAT", "DECIMAL")):
            # A fourth decimal keeps a true number from being taken for thousands.
            text = rf"regexp_replace({text}, '(\.\d\d\d)$', '\10')"
        elif data_type == "TIMESTAMP WITH TIME ZONE":
            text = _as_recorded(identifier(source), _zone_of(path, position))
        selected.append(f"{text} as {identifier(column)}")
    query = (
        "select row_number() over () as source_line, cast(null as varchar) as row_fault, "
        f"{', '.join(selected)} from {scan}"
    )
    return Cells(name, query, header, "parquet")


def _zone_of(path: Path, position: int) -> str:
    """Parquet stores every such moment in UTC. Most writers note the original zone beside it."""
    from pyarrow import parquet

    return getattr(parquet.read_schema(path).field(position).type, "tz", None) or "UTC"


def _as_recorded(column: str, zone: str) -> str:
    """SQL for the moment as text, on the clock of that zone. The zone of this machine plays no part."""
    if offset := re.fullmatch(r"([+-])(\d\d):?(\d\d)", zone):
        local = f"timezone('UTC', {column}) {offset[1]} to_minutes({60 * int(offset[2]) + int(offset[3])})"
    else:
        local = f"timezone({literal(zone)}, {column})"
    is_utc = zone.upper() in ("UTC", "ETC/UTC", "+00:00")
    return f"cast({local} as varchar)" + (" || 'Z'" if is_utc else "")
