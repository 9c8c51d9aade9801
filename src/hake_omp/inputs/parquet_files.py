"""Parquet files. The line is the row's number, counting from 1."""

from pathlib import Path

import duckdb

from hake_omp.errors import UserError
from hake_omp.inputs.cells import Cells
from hake_omp.inputs.headers import Aliases, match_header
from hake_omp.inputs.schema import Table
from hake_omp.sql import file_literal, identifier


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
        selected.append(f"{text} as {identifier(column)}")
    query = (
        "select row_number() over () as source_line, cast(null as varchar) as row_fault, "
        f"{', '.join(selected)} from {scan}"
    )
    return Cells(name, query, header, "parquet")
