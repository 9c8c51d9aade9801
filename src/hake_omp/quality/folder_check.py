"""Checking an input folder without dbt: the reader, then the suites that need no fit."""

from pathlib import Path

from hake_omp.inputs.discover import is_simulated
from hake_omp.inputs.folder import load_folder
from hake_omp.inputs.schema import input_tables
from hake_omp.inputs.tables import raw, scratch_database
from hake_omp.project import read_seed
from hake_omp.quality.expectations import describe, last_used_years, run_suites
from hake_omp.quality.subjects import INPUT_SUITES, SUPPLIED_INDEX_SUITES
from hake_omp.settings import Settings


def check_folder(folder: Path, project: Path, settings: Settings) -> tuple[list[str], int]:
    """The lines to show, and the number of errors. What the reader cannot accept is raised as a UserError."""
    tables = input_tables(project)
    with scratch_database(settings.memory_limit) as (con, scratch):
        load_folder(con, folder, project, settings.read_options, scratch)
        files = con.execute("select source_file, rows_read, rows_rejected, read_as from raw.input_files").fetchall()
        notices = con.execute("select message from raw.input_notices").fetchall()
        next_year = con.execute("select max(year) + 1 from raw.catch_history where tac_t > 0").fetchall()[0][0]
        last_used = last_used_years(
            read_seed("series_weights", project), settings.procedure, settings.tac_year or next_year
        )
        results = run_suites(
            con,
            INPUT_SUITES | SUPPLIED_INDEX_SUITES,
            {table.name: raw(table) for table in tables},
            read_seed("quality_checks", project),
            last_used,
            settings.accepted_checks,
        )

    lines = ["These are SIMULATED data."] if is_simulated(folder) else []
    lines += [f"{name}: {rows:,} rows, {rejected:,} rejected ({form})" for name, rows, rejected, form in files]
    lines += [f"Warning: {message}" for (message,) in notices]
    flagged = results[results.status.isin(["failed", "accepted"])]
    is_error = (flagged.severity == "error") & (flagged.status == "failed")
    lines += [
        f"{'Error' if bad else 'Warning'}: {describe(r)}" for r, bad in zip(flagged.itertuples(), is_error, strict=True)
    ]
    errors = int(is_error.sum())
    passed, unassessed = ((results.status == status).sum() for status in ("passed", "not assessed"))
    lines.append(
        f"Checks passed: {passed}. Not assessed, for lack of data: {unassessed}. "
        f"Warnings: {len(notices) + len(flagged) - errors}. Errors: {errors}."
    )
    if errors:
        lines.append("Correct the data or, if they are right, name the checks in the accepted_checks setting.")
    return lines, errors
