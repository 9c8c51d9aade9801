"""Cells of exclusions that hold a word such as #N/A. Read as empty, such a cell would widen its row."""

from collections.abc import Iterator

import duckdb

from hake_omp.lib.errors import Notice, Reach
from hake_omp.lib.reader.cells import Cells
from hake_omp.lib.reader.codes import BLANKS
from hake_omp.lib.reader.schema import Table
from hake_omp.lib.reader.values import trimmed
from hake_omp.lib.sql import identifier
from hake_omp.lib.wording import and_list


def unclear_cells(con: duckdb.DuckDBPyConnection, cells: Cells, table: Table) -> Iterator[Notice]:
    """A notice for each row that has any. It quotes only those words, because the other cells can be confidential."""
    if not table.is_widened_by_blanks:
        return
    names = [name for name in table.needs_one_value if name in cells.header.positions]
    texts = "".join(f", {trimmed(identifier(name))}" for name in names)
    for line, *row in con.execute(f"select source_line {texts} from ({cells.query}) order by 1").fetchall():
        unclear = {name: text for name, text in zip(names, row, strict=True) if text and text.lower() in BLANKS}
        if unclear:
            found, columns = and_list([f"{name} is {text!r}" for name, text in unclear.items()]), and_list([*unclear])
            notice = Notice(
                f"{cells.name}, line {line}: {found}. That can be a lost value, or it can mean every {columns}."
            )
            remedies = [f"If the row is for one {columns}, fill it in.", "If it is for all of them, empty the cell."]
            yield notice.about(line, *unclear).stopping(Reach(table.name, lines=[line]), remedies)
