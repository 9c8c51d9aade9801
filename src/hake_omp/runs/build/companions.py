"""The files published beside hake.duckdb: the report, the calculation, and the small tables as CSV and a workbook."""

from collections.abc import Iterable
from dataclasses import replace
from pathlib import Path

import duckdb

from hake_omp.calculation.tac.case import Case
from hake_omp.lib.dbt_files.bundle import row
from hake_omp.report.disclosure import MIN_VESSELS
from hake_omp.report.disclosure.facts import Facts
from hake_omp.runs.build.run import Table
from hake_omp.runs.results.exports import write_tables
from hake_omp.runs.results.output_folder import CALCULATION, REPORT, TABLES

_CASE = ("procedure_in_force", "tac_observations", "stg_catch_history")


def write_companions(
    shared: duckdb.DuckDBPyConnection, tables: Iterable[Table], folder: Path, digest: str, adoption: str, trials: Path
) -> None:
    """From the shareable tables. A table's meta can keep it out of the exports, as for the large ones."""
    from hake_omp.report.annual import write_report

    present = {name for (name,) in shared.execute("show tables").fetchall()}
    exported = [one.name for one in tables if one.is_exported and not one.is_parameter and one.name in present]
    order = sorted(exported, key=lambda name: (name != "tac_recommendation", not name.startswith("tac"), name))
    write_tables({name: shared.table(name).df() for name in order}, folder / TABLES)
    write_report(shared, folder / REPORT, digest, adoption, trials)


def write_workbook_of_tac(facts: Facts, shared: duckdb.DuckDBPyConnection, folder: Path) -> None:
    """The calculation with live formulas, which has each index value that the rule reads; or why there is none."""
    from hake_omp.report.workbook import write_calculation, write_no_calculation

    info, path = row(shared.sql("from run_info")), folder / CALCULATION
    if not shared.execute("from tac_by_species").fetchall():
        write_no_calculation(path, f"Run {info['run_id']} calculated no TAC. See {REPORT}.")
    elif facts.years_in_use.intersection(facts.withheld_years):
        cause = f"a CPUE that it uses rests on fewer than {MIN_VESSELS} vessels"
        write_no_calculation(path, f"The calculation of run {info['run_id']} is withheld, because {cause}.")
    else:
        case = Case.from_refs(*map(facts.con.table, _CASE))
        observed = case.observed
        keys = zip(observed.source, observed.year, observed.coast, strict=True)
        is_shown = [source != "cpue" or (year, coast) not in facts.withheld_years for source, year, coast in keys]
        write_calculation(replace(case, observed=observed[is_shown]), path, info)
