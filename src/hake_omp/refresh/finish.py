"""After the last model: publish if everything passed, and otherwise say what did not."""

import shutil
from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import duckdb

from hake_omp.errors import UserError, file_problem
from hake_omp.refresh.companions import write_companions, write_side_companions, write_workbook_of_tac
from hake_omp.refresh.failures import Outcome, failure_lines, other_failures
from hake_omp.refresh.interrupts import HeldInterrupts
from hake_omp.refresh.publish import publish, write_database
from hake_omp.refresh.run import CHECK, REFRESH, Node, Run, model_id
from hake_omp.refresh.stamps import record_stamps
from hake_omp.refresh.start import Started
from hake_omp.refresh.summary import summarise, summarise_check, summarise_side_branch
from hake_omp.results import history
from hake_omp.sql import cursor_of


def finish(
    con: duckdb.DuckDBPyConnection, started: Started, outcomes: Sequence[Outcome], interrupts: HeldInterrupts
) -> str:
    """The message that ends the build, which the status note also gets."""
    run, output = started.run, started.run.output
    built = [one.unique_id for one in outcomes if one.status == "success" and one.unique_id in run.nodes]
    record_stamps(con, built, started.stamp)
    findings = run.model("input_findings").relation if model_id("input_findings") in built else None

    if run.selector == CHECK:
        return "\n".join([*summarise_check(con, findings), *other_failures(con, outcomes)])
    failures = failure_lines(con, outcomes, findings)
    if not run.may_publish:
        return "\n".join([*failures, f"Only a whole `dbt build` publishes. {output.staleness()}"])
    if not all(one.is_good for one in outcomes):
        message = "\n".join(["FAILED.", *failures, output.staleness()])
        output.write_status(message)
        return message

    tables = [node for unique_id, node in run.nodes.items() if unique_id in built and node.is_published]
    return _publish(con, run, tables, findings, interrupts)


def _publish(
    con: duckdb.DuckDBPyConnection, run: Run, tables: list[Node], findings: str | None, interrupts: HeldInterrupts
) -> str:
    output = run.output
    summary = summarise(con, output) if run.purpose == REFRESH else summarise_side_branch(con, output, findings)

    def make(staging: Path) -> None:
        _write_results(con, run, tables, staging)
        (staging / output.status.name).write_text(f"PUBLISHED.\n{summary}\n", encoding="utf-8")
        interrupts.stop_if_pressed()

    try:
        kept = _keep_real_results(con, run)
        publish(output, make)
    except Exception as error:
        # Whatever went wrong, the user must learn which results are in the folder.
        is_out = (output.work / "outgoing").exists() and not (output.work / "outgoing" / output.database.name).exists()
        message = _reason(error) if is_out else f"{_reason(error)}\n{output.staleness()}"
        output.write_status_if_possible(f"FAILED. {message}")
        raise UserError(message) from None
    return summary + kept


def _write_results(con: duckdb.DuckDBPyConnection, run: Run, tables: list[Node], staging: Path) -> None:
    """DuckDB copies the tables while Python draws the report."""
    with ThreadPoolExecutor(1) as pool, cursor_of(con) as copier:
        copying = pool.submit(write_database, copier, tables, staging / run.output.database.name)
        if run.purpose == REFRESH:
            history.write_record(con, staging / run.output.history.name)
            write_companions(con, tables, staging)
            write_workbook_of_tac(con, run, staging)
        else:
            write_side_companions(con, run.purpose, staging)
        copying.result()


def _reason(error: Exception) -> str:
    if isinstance(error, UserError):
        return str(error)
    return f"The results could not be written. {file_problem(error) if isinstance(error, OSError) else repr(error)}"


def _keep_real_results(con: duckdb.DuckDBPyConnection, run: Run) -> str:
    """Forgetting HAKE_OMP_INPUT must not cost the user their real results."""
    output = run.output
    (is_demo,) = con.execute("select is_demo from raw.settings").fetchall()[0]
    was_real = history.latest_is_real(output) if run.purpose == REFRESH else output.holds_real_results()
    if not (is_demo and output.database.exists() and was_real):
        return ""
    copy = output.database.with_name(f"{output.name}_before_demo.duckdb")
    shutil.copyfile(output.database, copy)
    return f"\nThe real results that were in this folder are kept as {copy.name}."
