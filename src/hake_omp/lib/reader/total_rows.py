"""Rows of totals, which a spreadsheet often has below or among its data."""

import duckdb

from hake_omp.lib.reader.cells import Cells
from hake_omp.lib.reader.schema import Table
from hake_omp.lib.sql import identifier, literal

_TOTAL = r"(grand|sub|groot)?[\s_-]*(totals?|totaal|sum|sum of|mean|average)"
# Excel names a subtotal after its group, as in "2009 Total".
_LABEL = rf"\W*({_TOTAL}(\s.*)?|.*\s(totals?|totaal))\W*"
# A survey may record a species or a category called "total". The models deal with those.
_NOT_LABELS = ("species", "category")


def _is_label(column: str) -> str:
    return f"regexp_full_match({identifier(column)}, {literal(_LABEL)}, 'i')"


def total_lines(con: duckdb.DuckDBPyConnection, relation: str, table: Table, cells: Cells) -> list[int]:
    """The lines of one file, as loaded into `relation`, that hold totals and not data.

    Such a row has a word like Total in place of its identifier, or has that word and lacks a value that data must have.
    """
    own_rows = f"from {relation} where source_file = {literal(cells.name)} and not is_empty"
    lines: set[int] = set()
    identifiers = [name for name in table.key if name.endswith("_id") or name == "stratum"]
    for name in identifiers:
        # If every row is so labelled, the word is only the name of the data.
        if con.execute(f"select 1 {own_rows} and not {_is_label(name)} limit 1").fetchall():
            lines.update(
                line for (line,) in con.execute(f"select source_line {own_rows} and {_is_label(name)}").fetchall()
            )

    required = [column.name for column in table.columns if column.required == "value"]
    is_incomplete = " or ".join(
        [*(f"{identifier(name)} is null" for name in required), "faults[1].column_name is null"]
    )
    incomplete = f"select source_line {own_rows} and is_rejected and ({is_incomplete})"
    if con.execute(f"{incomplete} limit 1").fetchall():
        has_label = " or ".join(_is_label(name) for name in cells.header.positions if name not in _NOT_LABELS)
        labelled = con.execute(f"select source_line from ({cells.query}) where {has_label} intersect {incomplete}")
        lines.update(line for (line,) in labelled.fetchall())
    return sorted(lines)
