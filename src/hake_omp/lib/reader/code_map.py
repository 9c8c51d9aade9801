"""The user's own codes and sentinels, replaced in the cells before any value is read."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import duckdb

from hake_omp.lib.reader.cells import Cells
from hake_omp.lib.sql import identifier, literal


@dataclass(frozen=True)
class Recoding:
    """One value of one column, and what it means: None for a missing value. `where` is its place, for messages."""

    column: str
    value: str
    means: str | None
    where: str

    @property
    def condition(self) -> str:
        """SQL for whether a cell holds the value: in any case or, for a number, with any decimals."""
        cell, value = f"trim({identifier(self.column)})", literal(self.value.strip())
        as_number = "try_cast(replace({}, ',', '.') as double)".format
        return f"(lower({cell}) = lower({value}) or {as_number(cell)} = {as_number(value)})"


def recode(cells: Cells, recodings: Sequence[Recoding]) -> Cells:
    """The same cells with each listed value replaced, once: what one row means, no other row changes."""
    cases = []
    for column in dict.fromkeys(one.column for one in recodings if one.column in cells.header.positions):
        whens = " ".join(
            f"when {one.condition} then {'null' if one.means is None else literal(one.means)}"
            for one in recodings
            if one.column == column
        )
        cases.append(f"case {whens} else {identifier(column)} end as {identifier(column)}")
    return replace(cells, query=f"select * replace ({', '.join(cases)}) from ({cells.query})") if cases else cells


def count_matches(con: duckdb.DuckDBPyConnection, cells: Cells, recodings: Sequence[Recoding]) -> dict[Recoding, int]:
    """How many of the cells each recoding replaces."""
    present = [one for one in recodings if one.column in cells.header.positions]
    if not present:
        return {}
    counts = ", ".join(f"count(*) filter (where {one.condition})" for one in present)
    return dict(zip(present, con.execute(f"select {counts} from ({cells.query})").fetchall()[0], strict=True))
