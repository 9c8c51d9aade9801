"""After the last model: publish if everything passed, and otherwise say what did not."""

import shutil
from collections.abc import Sequence
from pathlib import Path

import duckdb

from hake_omp.lib.errors import DISK_FULL, UserError, file_problem, is_disk_full
from hake_omp.lib.sql import cursor_of
from hake_omp.refresh.interrupts import HeldInterrupts
from hake_omp.runs.build.failures import Outcome, failure_lines
from hake_omp.runs.build.publish import HALF_PUBLISHED, is_half_published, publish
from hake_omp.runs.build.run import TAC_ALONE, Node, model_id
from hake_omp.runs.build.staging import keep_lost_database, write_results
from hake_omp.runs.build.stamps import record_stamps
from hake_omp.runs.build.start import Started
from hake_omp.runs.build.summary import summarise, summarise_tac_alone


def finish(
    con: duckdb.DuckDBPyConnection, started: Started, outcomes: Sequence[Outcome], interrupts: HeldInterrupts
) -> str:
    """The message that ends the build."""
    run, output = started.run, started.run.output
    built = [one.unique_id for one in outcomes if one.status == "success" and one.unique_id in run.nodes]
    record_stamps(con, built, started.stamp)
    findings = run.model("input_findings").relation if model_id("input_findings") in built else None

    failures = failure_lines(con, run, outcomes, findings)
    if not run.may_publish:
        is_tac_built = run.selector == TAC_ALONE and all(one.is_good for one in outcomes)
        lines = summarise_tac_alone(con) if is_tac_built else failures
        return "\n".join([*lines, f"Only a whole `dbt build` publishes. {output.staleness()}"])
    if not all(one.is_good for one in outcomes):
        message = "\n".join(["FAILED.", *failures, output.staleness()])
        output.note_failure("FAILED", message, output.staleness())
        return message

    tables = [node for unique_id, node in run.nodes.items() if unique_id in built and node.is_published]
    return _publish(con, started, tables, interrupts)


def _publish(con: duckdb.DuckDBPyConnection, started: Started, tables: list[Node], interrupts: HeldInterrupts) -> str:
    run, output = started.run, started.run.output
    kept: list[str] = []

    def make(staging: Path) -> None:
        kept.extend(keep_lost_database(run))
        kept.extend(write_results(con, started, tables, staging))
        interrupts.stop_if_pressed()

    try:
        with cursor_of(con, *run.schemas) as built:
            summary = summarise(built, run, output)
        publish(output, make)
    except Exception as error:
        # Whatever went wrong, the user must learn which results are in the folder.
        is_half = is_half_published(output)
        consequence = HALF_PUBLISHED if is_half else output.staleness()
        output.note_failure("UNFINISHED" if is_half else "FAILED", _reason(error), consequence)
        raise UserError(f"{_reason(error)}\n{consequence}") from None
    if run.input_folder:
        shutil.rmtree(output.scratch, ignore_errors=True)
    return "\n".join([*kept, summary])


def _reason(error: Exception) -> str:
    if isinstance(error, UserError):
        return str(error)
    if isinstance(error, OSError) or is_disk_full(str(error)):
        return f"The results could not be written. {file_problem(error) if isinstance(error, OSError) else DISK_FULL}"
    return f"The results could not be written. {error!r}"
