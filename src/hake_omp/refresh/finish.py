"""After the last model: publish if everything passed, and otherwise say what did not."""

import shutil
from collections.abc import Mapping, Sequence
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from typing import Any

import duckdb

from hake_omp.errors import UserError
from hake_omp.refresh import history
from hake_omp.refresh.companions import write_companions
from hake_omp.refresh.publish import publish, write_database
from hake_omp.refresh.start import Run
from hake_omp.refresh.summary import summarise, summarise_studies

_GOOD = ("success", "pass", "warn", "no-op")
_ROWS_SHOWN = 12


def finish(con: duckdb.DuckDBPyConnection, run: Run, results: Sequence[Any], graph: Mapping[str, Any]) -> str:
    """The message that ends the build, which the status note also gets."""
    output = run.output
    failures = [_explain(con, result) for result in results if str(result.status) not in (*_GOOD, "skipped")]
    if not run.may_publish:
        return "\n".join([*failures, "Only a whole `dbt build` publishes. " + output.staleness()])
    if any(str(result.status) not in _GOOD for result in results):
        message = "\n".join(["FAILED.", *failures, output.staleness()])
        output.write_status(message)
        return message

    built = {result.node.unique_id for result in results}
    nodes = [
        node
        for name, node in graph["nodes"].items()
        if name in built and (node["resource_type"] == "seed" or node["config"].get("contract", {}).get("enforced"))
    ]
    is_annual = run.purpose == "refresh"
    summary = summarise(con, output) if is_annual else summarise_studies(con, output)

    def make(staging: Path) -> None:
        # DuckDB copies the tables while Python draws the report.
        with ThreadPoolExecutor(1) as pool, con.cursor() as copier:
            copying = pool.submit(write_database, copier, nodes, staging / output.database.name)
            if is_annual:
                history.write_record(con, staging / output.history.name)
                write_companions(con, nodes, staging)
            copying.result()
        (staging / output.status.name).write_text(f"PUBLISHED.\n{summary}\n", encoding="utf-8")

    try:
        kept = _keep_real_results(con, run) if is_annual else ""
        publish(output, make)
    except Exception as error:
        # Whatever went wrong, the user must learn which results are in the folder.
        is_out = (output.work / "outgoing").exists() and not (output.work / "outgoing" / output.database.name).exists()
        reason = str(error) if isinstance(error, UserError) else f"The results could not be written: {error!r}"
        message = reason if is_out else f"{reason}\n{output.staleness()}"
        output.write_status(f"FAILED. {message}")
        raise UserError(message) from None
    return summary + kept


def _explain(con: duckdb.DuckDBPyConnection, result: Any) -> str:
    """A failed data test with its first rows, which dbt would only count. A test may word them as `problem`."""
    node = result.node
    if str(result.status) != "fail" or node.resource_type != "test":
        message = str(result.message).strip()
        advice = "\n  Raise memory_limit." if "Out of Memory" in message else ""
        return f"{node.name}: {message}{advice}"
    rows = con.sql(node.compiled_code).limit(_ROWS_SHOWN).to_arrow_table().to_pylist()
    lines = [row.get("problem") or ", ".join(f"{name} = {value}" for name, value in row.items()) for row in rows]
    if result.failures > len(rows):
        lines.append(f"and {result.failures - len(rows):,} more")
    return "\n  ".join([f"{node.description or 'A data test failed.'} [{node.name}]", *lines])


def _keep_real_results(con: duckdb.DuckDBPyConnection, run: Run) -> str:
    """Forgetting HAKE_OMP_INPUT must not cost the user their real results."""
    output = run.output
    (is_demo,) = con.execute("select is_demo from raw.settings").fetchall()[0]
    if not (is_demo and output.database.exists() and history.latest_is_real(output)):
        return ""
    copy = output.database.with_name(f"{output.name}_before_demo.duckdb")
    shutil.copyfile(output.database, copy)
    return f"\nThe real results that were in this folder are kept as {copy.name}."
