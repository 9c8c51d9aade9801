"""The files published beside hake.duckdb: the report, the calculation, and the small tables as CSV and a workbook."""

import re
from collections.abc import Iterable, Mapping
from concurrent.futures import ThreadPoolExecutor
from importlib import import_module
from pathlib import Path
from typing import Any

import duckdb

from hake_omp import second_process
from hake_omp.dbt_files.bundle import row
from hake_omp.refresh.publish import PARAMETERS
from hake_omp.report.disclosure import without_vessel_codes
from hake_omp.results.exports import write_csv, write_tables
from hake_omp.tac.case import Case

REPORT, CALCULATION = "report.html", "calculation.xlsx"
_CASE = ("procedure_in_force", "tac_observations", "stg_catch_history")


def write_companions(con: duckdb.DuckDBPyConnection, nodes: Iterable[Mapping[str, Any]], folder: Path) -> None:
    """A table's meta can keep it out of the exports, as for the large ones and those with vessel codes."""
    from hake_omp.report.annual import write_report

    exported = [
        n["alias"] for n in nodes if n["resource_type"] == "model" and n["config"]["meta"].get("exported", True)
    ]
    with con.cursor() as published, ThreadPoolExecutor(1) as pool:
        published.execute(f"set search_path = 'marts,{PARAMETERS}'")
        order = sorted(exported, key=lambda name: (name != "tac_recommendation", not name.startswith("tac"), name))
        tables = {name: without_vessel_codes(published.table(name).df()) for name in order}
        exporting = pool.submit(second_process.call, write_tables, tables, folder.absolute() / "tables")
        write_report(published, folder / REPORT)
        exporting.result()


def write_workbook_of_tac(con: duckdb.DuckDBPyConnection, nodes: Mapping[str, Mapping[str, Any]], folder: Path) -> None:
    """`nodes` is dbt's whole graph."""
    from hake_omp.report.workbook import write_calculation, write_no_calculation

    run = row(con.sql("from marts.run_info"))
    if con.execute("from marts.tac_by_species").fetchall():
        case = Case.from_refs(*(con.sql(f"from {nodes[f'model.hake_omp.{name}']['relation_name']}") for name in _CASE))
        write_calculation(case, folder / CALCULATION, run)
    else:
        write_no_calculation(folder / CALCULATION, f"Run {run['run_id']} calculated no TAC. See {REPORT}.")


def write_side_companions(con: duckdb.DuckDBPyConnection, branch: str, folder: Path) -> None:
    """The report of the studies or of the trials, and the files that the trials hand back."""
    with con.cursor() as published:
        published.execute(f"set search_path = '{branch},marts,{PARAMETERS},main'")
        import_module(f"hake_omp.report.{branch}_report").write_report(published, folder / f"{branch}.html")
        if branch != "trials":
            return
        (files := folder / "trials").mkdir()
        write_csv(published.table("projected_bounds").df(), files / "indicator_bounds.csv")
        tuned = "select candidate, tuned_file from trial_candidates where tuned_file is not null"
        for name, text in published.execute(tuned).fetchall():
            (files / (re.sub(r"[^\w-]+", "_", name) + ".yml")).write_text(text, encoding="utf-8")
