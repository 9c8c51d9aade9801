"""The files published beside hake.duckdb: the report, the calculation, and the small tables as CSV and a workbook."""

from collections.abc import Iterable
from pathlib import Path

import duckdb

from hake_omp.dbt_files.bundle import row
from hake_omp.refresh.publish import PARAMETERS
from hake_omp.refresh.run import Node, Run
from hake_omp.report.disclosure import vessel_codes, without_vessel_codes
from hake_omp.results.exports import write_tables
from hake_omp.results.output_folder import CALCULATION, REPORT, TABLES
from hake_omp.sql import cursor_of
from hake_omp.tac.case import Case

_CASE = ("procedure_in_force", "tac_observations", "stg_catch_history")


def write_companions(
    con: duckdb.DuckDBPyConnection, nodes: Iterable[Node], folder: Path, digest: str, adoption: str, trials: Path
) -> None:
    """A table's meta can keep it out of the exports, as for the large ones and those with vessel codes."""
    from hake_omp.report.annual import write_report

    exported = [node.name for node in nodes if node.schema != PARAMETERS and node.is_exported]
    with cursor_of(con, "marts", PARAMETERS) as published:
        order = sorted(exported, key=lambda name: (name != "tac_recommendation", not name.startswith("tac"), name))
        codes = vessel_codes(published)
        tables = {name: without_vessel_codes(published.table(name).df(), codes) for name in order}
        write_tables(tables, folder / TABLES)
        write_report(published, folder / REPORT, digest, adoption, trials)


def write_workbook_of_tac(con: duckdb.DuckDBPyConnection, run: Run, folder: Path) -> None:
    """The calculation with live formulas, or a note that there is no TAC."""
    from hake_omp.report.workbook import write_calculation, write_no_calculation

    info = row(con.sql("from marts.run_info"))
    if con.execute("from marts.tac_by_species").fetchall():
        case = Case.from_refs(*(con.sql(f"from {run.model(name).relation}") for name in _CASE))
        write_calculation(case, folder / CALCULATION, info)
    else:
        write_no_calculation(folder / CALCULATION, f"Run {info['run_id']} calculated no TAC. See {REPORT}.")
