"""The form that every file is brought to before its values are read: rows of text cells, as SQL."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from datetime import date
from itertools import islice
from pathlib import Path

import duckdb
import pyarrow as pa
from pyarrow import parquet

from hake_omp.lib.errors import Notice
from hake_omp.lib.reader.codes import is_blank
from hake_omp.lib.reader.dates import EXCEL_EPOCH
from hake_omp.lib.reader.headers import Header
from hake_omp.lib.sql import file_literal, identifier

NumberedRow = tuple[int, Sequence[str]]
_MOST_LINES = 10_000
# So few that they stay in the processor's cache.
_ROWS_AT_ONCE = 4096


@dataclass(frozen=True)
class Cells:
    """One file's or sheet's rows.

    `query` gives a text column for each of `header.positions`, `source_line`, and `row_fault` (why the
    row as a whole is unreadable). `plain_numbers` says that no value can hold a decimal comma.
    `epoch` is the day that a serial date counts from. `notices` are things to tell the user, with their kinds.
    """

    name: str
    query: str
    header: Header
    form: str
    delimiter: str = ","
    plain_numbers: bool = False
    epoch: date = EXCEL_EPOCH
    notices: Sequence[tuple[str, Notice]] = ()


def lines_where(con: duckdb.DuckDBPyConnection, cells: Cells, condition: str) -> list[int] | None:
    """The lines of the rows that meet a condition. None, which stands for the whole file, if there are very many."""
    lines = con.execute(f"select source_line from ({cells.query}) where {condition} limit {_MOST_LINES}").fetchall()
    return sorted(line for (line,) in lines) if len(lines) < _MOST_LINES else None


def spool(rows: Iterable[NumberedRow], header: Header, path: Path) -> str:
    """Write the rows that hold anything to a Parquet file, and return the query that reads it back."""
    cells = pa.struct([(f"c{place}", pa.string()) for place in range(header.width)])
    schema = pa.schema([("source_line", pa.int64()), ("row_fault", pa.string()), ("cells", cells)])
    records = _records(rows, header)
    with (
        path.open("wb") as file,
        parquet.ParquetWriter(file, schema, compression="none", use_dictionary=False, write_statistics=False) as writer,
    ):
        while batch := list(islice(records, _ROWS_AT_ONCE)):
            writer.write_batch(pa.RecordBatch.from_struct_array(pa.array(batch, pa.struct(schema))))
    named = ", ".join(f"nullif(cells.c{place}, '') as {identifier(name)}" for name, place in header.positions.items())
    return f"select source_line, row_fault, {named} from read_parquet({file_literal(path)}, hive_partitioning = false)"


def _records(rows: Iterable[NumberedRow], header: Header) -> Iterator[tuple[int, str | None, tuple[str, ...]]]:
    """Each row's line, its fault if it has one, and as many cells as the header has."""
    width = header.width
    for line, row in rows:
        if all(map(is_blank, row)):
            continue
        fault = None
        if len(row) != width:
            if len(row) < header.min_width or any(cell.strip() for cell in row[width:]):
                fault = f"the row has {len(row)} cells, but the header has {width}"
            row = [*row, *[""] * width][:width]
        yield line, fault, tuple(row)
