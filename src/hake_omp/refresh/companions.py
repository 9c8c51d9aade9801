"""The files published beside hake.duckdb: the report, and the small tables as CSV and as one workbook."""

from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any

import duckdb

from hake_omp.exports import write_csv, write_workbook
from hake_omp.refresh.publish import PARAMETERS
from hake_omp.report.disclosure import without_vessel_codes

REPORT = "report.html"


def write_companions(con: duckdb.DuckDBPyConnection, nodes: Iterable[Mapping[str, Any]], folder: Path) -> None:
    """A table's meta can keep it out of the exports, as for the large ones and those with vessel codes."""
    from hake_omp.report.annual import write_report

    exported = [
        n["alias"] for n in nodes if n["resource_type"] == "model" and n["config"]["meta"].get("exported", True)
    ]
    with con.cursor() as published:
        published.execute(f"set search_path = 'marts,{PARAMETERS}'")
        write_report(published, folder / REPORT)
        order = sorted(exported, key=lambda name: (name != "tac_recommendation", not name.startswith("tac"), name))
        tables = {name: without_vessel_codes(published.table(name).df()) for name in order}
    (folder / "tables").mkdir()
    for name, table in tables.items():
        write_csv(table, folder / "tables" / f"{name}.csv")
    write_workbook(tables, folder / "tables.xlsx")
