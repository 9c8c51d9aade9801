"""What dbt's two hooks do. They add the guards that only dbt needs to the plain functions of `runs.build`."""

from collections.abc import Mapping, Sequence
from dataclasses import asdict, dataclass
from pathlib import Path

import duckdb

from hake_omp.calculation.given import Given
from hake_omp.lib.errors import UserError
from hake_omp.refresh.failures import Outcome, failure_lines
from hake_omp.refresh.interrupts import HeldInterrupts
from hake_omp.refresh.selection import Selection, published_tables
from hake_omp.refresh.stamps import Stamp, current_stamp, record_stamps, require_current
from hake_omp.runs.build.finish import note_failure, publish_results
from hake_omp.runs.build.run import Results
from hake_omp.runs.build.start import Started, start
from hake_omp.runs.build.summary import summarise_tac_alone
from hake_omp.runs.results.output_folder import input_folder

_TAC_ALONE = "tac"


@dataclass(frozen=True)
class Invocation:
    """What the last hook needs to know from the first."""

    selection: Selection
    started: Started
    stamp: Stamp


def before_models(
    con: duckdb.DuckDBPyConnection, root: Path, selection: Selection, overrides: Mapping[str, object]
) -> Invocation:
    """Load the inputs, and refuse a selection that would mix them with others. `overrides` are the user's vars."""
    started = start(con, selection.run(root), overrides)
    stamp = current_stamp(con, selection, started.settings)
    try:
        require_current(con, selection, stamp)
    except UserError as error:
        raise UserError(f"{error}\n{started.run.output.staleness()}") from None
    return Invocation(selection, started, stamp)


def before_tests(con: duckdb.DuckDBPyConnection, selection: Selection, overrides: Mapping[str, object]) -> None:
    """`dbt test` reads no input and builds nothing, so a setting given to it must be the one already in force."""
    settings = Given.chosen(input_folder(), overrides, selection.project).settings
    if overrides:
        con.execute("create schema if not exists raw")
        require_current(con, selection, {name: value for name, value in asdict(settings).items() if name in overrides})


def after_models(
    con: duckdb.DuckDBPyConnection, invocation: Invocation, outcomes: Sequence[Outcome], interrupts: HeldInterrupts
) -> str:
    """Publish if everything passed, and otherwise say what did not. Returns the message that ends the build."""
    selection, run = invocation.selection, invocation.started.run
    built = [one.unique_id for one in outcomes if one.status == "success" and one.unique_id in selection.nodes]
    record_stamps(con, built, invocation.stamp)
    nodes = [selection.nodes[unique_id] for unique_id in built]
    schemas = list(dict.fromkeys(["main", *(node.schema for node in nodes)]))
    results = Results(con, schemas, {node.name for node in nodes}, published_tables(nodes))

    is_good = all(one.is_good for one in outcomes)
    failures = failure_lines(results, run.project, outcomes)
    if not run.may_publish:
        lines = summarise_tac_alone(con) if is_good and selection.selector == _TAC_ALONE else failures
        return "\n".join([*lines, f"Only a whole `dbt build` publishes. {run.output.staleness()}"])
    if not is_good:
        return note_failure(run.output, failures)
    return publish_results(results, invocation.started, interrupts.stop_if_pressed)
