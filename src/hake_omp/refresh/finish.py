"""After the last model: publish if everything passed, and otherwise say what did not."""

import shutil
from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from pathlib import Path

import duckdb

from hake_omp.errors import UserError
from hake_omp.quality.findings import finding_lines
from hake_omp.refresh.companions import write_companions, write_side_companions, write_workbook_of_tac
from hake_omp.refresh.publish import publish, write_database
from hake_omp.refresh.run import CHECK, REFRESH, Run
from hake_omp.refresh.stamps import Stamp, record_stamps
from hake_omp.refresh.summary import summarise, summarise_check, summarise_side_branch
from hake_omp.results import history

_GOOD = ("success", "pass", "warn", "no-op")
_ROWS_SHOWN = 12
_FINDINGS, _FINDINGS_TEST = "model.hake_omp.input_findings", "inputs_have_no_errors"


@dataclass(frozen=True)
class Outcome:
    """How one node ended. `sql` is given only for a data test that failed."""

    unique_id: str
    name: str
    status: str
    message: str
    failures: int | None
    sql: str | None
    description: str


def finish(con: duckdb.DuckDBPyConnection, run: Run, stamp: Stamp, outcomes: Sequence[Outcome]) -> str:
    """The message that ends the build, which the status note also gets."""
    output = run.output
    built = [one.unique_id for one in outcomes if one.status == "success" and one.unique_id in run.selected]
    record_stamps(con, built, stamp)
    failed = [one for one in outcomes if one.status not in (*_GOOD, "skipped")]
    findings = run.nodes[_FINDINGS]["relation_name"] if _FINDINGS in built else None
    if run.selector == CHECK:
        others = [_explain(con, one) for one in failed if one.name != _FINDINGS_TEST]
        return "\n".join([*summarise_check(con, findings), *others])
    # A fault in the data is the likeliest cause of any other failure, so it comes first, with the warnings.
    failures = [_explain(con, one) for one in failed if one.name != _FINDINGS_TEST]
    if failed and findings:
        advice = [one.description for one in failed if one.name == _FINDINGS_TEST]
        failures = [*advice, *finding_lines(con, findings, ("error", "warning")), *failures]
    if not run.may_publish:
        return "\n".join([*failures, "Only a whole `dbt build` publishes. " + output.staleness()])
    if any(one.status not in _GOOD for one in outcomes):
        message = "\n".join(["FAILED.", *failures, output.staleness()])
        output.write_status(message)
        return message

    nodes = [
        node
        for name, node in run.nodes.items()
        if name in built and (node["resource_type"] == "seed" or node["config"].get("contract", {}).get("enforced"))
    ]
    is_annual = run.purpose == REFRESH
    summary = summarise(con, output) if is_annual else summarise_side_branch(con, output, findings)

    def make(staging: Path) -> None:
        # DuckDB copies the tables while Python draws the report.
        with ThreadPoolExecutor(1) as pool, con.cursor() as copier:
            copying = pool.submit(write_database, copier, nodes, staging / output.database.name)
            if is_annual:
                history.write_record(con, staging / output.history.name)
                write_companions(con, nodes, staging)
                write_workbook_of_tac(con, run.nodes, staging)
            else:
                write_side_companions(con, run.purpose, staging)
            copying.result()
        (staging / output.status.name).write_text(f"PUBLISHED.\n{summary}\n", encoding="utf-8")

    try:
        kept = _keep_real_results(con, run)
        publish(output, make)
    except Exception as error:
        # Whatever went wrong, the user must learn which results are in the folder.
        is_out = (output.work / "outgoing").exists() and not (output.work / "outgoing" / output.database.name).exists()
        reason = str(error) if isinstance(error, UserError) else f"The results could not be written: {error!r}"
        message = reason if is_out else f"{reason}\n{output.staleness()}"
        output.write_status(f"FAILED. {message}")
        raise UserError(message) from None
    return summary + kept


def _explain(con: duckdb.DuckDBPyConnection, outcome: Outcome) -> str:
    """A failed data test with its first rows, which dbt would only count. A test may word them as `problem`."""
    if outcome.sql is None:
        advice = "\n  Raise memory_limit." if "Out of Memory" in outcome.message else ""
        return f"{outcome.name}: {outcome.message.strip()}{advice}"
    rows = con.sql(outcome.sql).limit(_ROWS_SHOWN).to_arrow_table().to_pylist()
    lines = [row.get("problem") or ", ".join(f"{name} = {value}" for name, value in row.items()) for row in rows]
    if (more := (outcome.failures or 0) - len(rows)) > 0:
        lines.append(f"and {more:,} more")
    return "\n  ".join([f"{outcome.description or 'A data test failed.'} [{outcome.name}]", *lines])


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
