"""Before any model runs: check the settings, and load the inputs into the `raw` schema."""

import shutil
from collections.abc import Mapping
from dataclasses import asdict, replace
from datetime import UTC, datetime
from pathlib import Path

import duckdb
import pyarrow as pa

from hake_omp import __version__, second_process
from hake_omp.errors import UserError
from hake_omp.inputs.discover import is_simulated
from hake_omp.inputs.folder import load_folder
from hake_omp.procedures.choice import CANDIDATES, Choice, choose
from hake_omp.refresh.candidate_files import load_candidates
from hake_omp.refresh.interpreter import JUDGE, has_records, importing_ahead
from hake_omp.refresh.own_procedure import load_procedure_file
from hake_omp.refresh.publish import finish_interrupted
from hake_omp.refresh.run import CHECK, PARTIAL, REFRESH, Run
from hake_omp.refresh.stamps import Stamp, current_stamp, require_current
from hake_omp.results import history
from hake_omp.results.exports import write_csv
from hake_omp.results.fingerprints import fingerprint_years, seeds_sha256
from hake_omp.settings import Settings, load_settings
from hake_omp.sql import literal


def start(con: duckdb.DuckDBPyConnection, run: Run, overrides: Mapping[str, object]) -> Stamp:
    """Fill the `raw` schema, or raise a UserError that also says what state the published results are in."""
    output, project = run.output, run.project
    started = datetime.now(UTC).replace(microsecond=0)
    finish_interrupted(output)
    if run.may_publish:
        output.write_status(
            f"UNFINISHED. A build started at {started:%Y-%m-%d %H:%M:%S} UTC. It is still running, or was stopped.\n"
            + output.staleness()
        )
    try:
        settings, choice = _settings(run, overrides)
        con.execute(f"set memory_limit = {literal(settings.memory_limit)}")
        # Otherwise each thread holds five groups of rows, uncompressed, before it writes any.
        con.execute("set write_buffer_row_group_count = 1")
        # Trying run lengths on every column takes a quarter of the time to store a table, and saves little space.
        con.execute("set disabled_compression_methods = 'rle'")
        with importing_ahead(_libraries_needed(run)):
            is_demo = _load_inputs(con, run, settings, choice)
        stamp = current_stamp(con, settings)
        require_current(con, run, stamp)
        previous = history.load_previous(con, output, is_demo)
    except UserError as error:
        message = str(error) if run.selector == CHECK else f"{error}\n{output.staleness()}"
        if run.may_publish:
            output.write_status(f"FAILED. {message}")
        raise UserError(message) from None

    about = {
        "run_id": history.next_run_id(output, started, is_demo, is_recorded=run.purpose in (REFRESH, PARTIAL)),
        "started_at_utc": started.replace(tzinfo=None),
        "previous_run_id": previous,
        "is_demo": is_demo,
        "hake_omp_version": __version__,
        "seeds_sha256": seeds_sha256(project),
        "based_on": choice.described.base,
        "procedure_sha256": choice.described.sha256,
    }
    con.register("settings_row", pa.Table.from_pylist([asdict(settings) | about]))
    con.execute("""
        create or replace table raw.settings as
        select * replace (
            cast(tac_year as integer) as tac_year,
            cast(previous_run_id as varchar) as previous_run_id,
            cast(procedure_sha256 as varchar) as procedure_sha256,
            cast(accepted_checks as varchar[]) as accepted_checks
        ) from settings_row
    """)
    return stamp


def start_tests(con: duckdb.DuckDBPyConnection, run: Run, overrides: Mapping[str, object]) -> None:
    """`dbt test` reads no input and builds nothing, so a setting given to it must be the one already in force."""
    given = asdict(_settings(run, overrides)[0])
    if overrides:
        con.execute("create schema if not exists raw")
        require_current(con, run, {name: given[name] for name in overrides if name != "memory_limit"})


def _settings(run: Run, overrides: Mapping[str, object]) -> tuple[Settings, Choice]:
    """The settings, with the procedure under its own name even if it was asked for as a file."""
    settings = load_settings(run.project, overrides)
    choice = choose(settings.procedure if "procedure" in overrides else None, run.project, run.input_folder)
    return replace(settings, procedure=choice.described.name), choice


def _libraries_needed(run: Run) -> list[str]:
    """The slow imports that this process will come to."""
    judges = "model.hake_omp.quality_results" in run.selected and has_records(run.input_folder, run.purpose)
    return [JUDGE] * (judges and not second_process.is_running()) + ["hake_omp.report.annual"] * run.may_publish


def _write_demonstration(folder: Path, run: Run, size: float) -> None:
    """The trials have a simulated stock of their own, because the simulated logbooks follow no population model."""
    if run.side_branches == ["trials"] and run.purpose != REFRESH:
        from hake_omp.demo.stock import write_stock_demo

        write_stock_demo(folder, run.project)
        return
    from hake_omp.demo.input_folder import write_demo

    write_demo(folder, run.project, size)
    if "studies" in run.side_branches:
        from hake_omp.demo.lobster import write_study_demo

        write_study_demo(folder, run.project, size)


def _load_inputs(con: duckdb.DuckDBPyConnection, run: Run, settings: Settings, choice: Choice) -> bool:
    """Load the user's folder, or a newly generated demonstration. Returns whether the data are simulated."""
    scratch = run.output.work / "scratch"
    shutil.rmtree(scratch, ignore_errors=True)
    scratch.mkdir()
    run.output.rejects.unlink(missing_ok=True)
    folder = run.input_folder
    if folder is None:
        folder = scratch / "simulated"
        _write_demonstration(folder, run, settings.demo_size)
    others = choice.files | {path.resolve() for path in folder.glob("*") if path.name.lower() == CANDIDATES}
    try:
        loader = load_folder(con, folder, run.project, settings.read_options, scratch, run.side_branches, others)
        load_procedure_file(loader, choice.described, run.project)
        if "trials" in run.side_branches:
            load_candidates(loader, folder, choice.described, run.project)
    except UserError as error:
        rejects = con.sql("from raw.rejected_rows order by all").df()
        if rejects.empty or run.selector == CHECK:
            raise
        write_csv(rejects, run.output.rejects)
        raise UserError(f"{error}\nEvery rejected value is listed in {run.output.rejects}.") from None
    if run.purpose == "trials" and not con.execute("from raw.annual_catches limit 1").fetchall():
        raise UserError(
            "The trials need the table annual_catches: year, species and catch_t, from the start of the fishery. "
            "`hake-omp demo DIR --trials` writes an example."
        )
    fingerprint_years(con, run.project)
    return is_simulated(folder)
