"""Before any model runs: check the settings, and load the inputs into the `raw` schema."""

from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass
from datetime import UTC, datetime

import duckdb

from hake_omp.calculation.given import Given, note_procedure
from hake_omp.calculation.settings import Settings
from hake_omp.lib.errors import UserError, file_problem
from hake_omp.lib.reader.discover import is_simulated
from hake_omp.runs.build.keeping import files_to_archive
from hake_omp.runs.build.libraries import import_libraries, limit_linear_algebra
from hake_omp.runs.build.loading import load_for_review, load_inputs
from hake_omp.runs.build.publish import HALF_PUBLISHED, finish_interrupted, require_unlocked
from hake_omp.runs.build.run import Run
from hake_omp.runs.history.archive import FileToKeep
from hake_omp.runs.history.in_force import are_all_simulated
from hake_omp.runs.history.ledger import Ledger
from hake_omp.runs.history.setup import Setup
from hake_omp.runs.history.top_files import catch_up
from hake_omp.runs.results.output_folder import Output


@dataclass(frozen=True)
class Started:
    """What the end of a build needs to know from its start."""

    run: Run
    settings: Settings
    setup: Setup
    to_archive: list[FileToKeep]


def start(con: duckdb.DuckDBPyConnection, run: Run, overrides: Mapping[str, object]) -> Started:
    """Fill the `raw` schema. `overrides` are the vars that the user set."""
    started_at = datetime.now(UTC).replace(microsecond=0)
    try:
        finish_interrupted(run.output)
    except UserError as error:
        raise UserError(f"The last build is not yet fully published. {error}\n{HALF_PUBLISHED}") from None
    if run.may_publish:
        _require_no_real_results(run)
        require_unlocked(run.output)
        catch_up(Ledger(Output(run.root)))
    with _status_kept_true(run, started_at):
        given = Given.chosen(run.input_folder, overrides, run.project)
        given, loader = load_inputs(con, run, given)
        if run.may_publish:
            import_libraries(con)
        limit_linear_algebra(given.settings)
        note_procedure(loader, given)
        setup = load_for_review(con, given, Output(run.root), started_at, run.branch)
        return Started(run, given.settings, setup, files_to_archive(given, loader))


def _require_no_real_results(run: Run) -> None:
    """Forgetting the input folder must not cost the user their results."""
    if run.input_folder and not is_simulated(run.input_folder):
        return
    ledger = Ledger(run.output)
    has_history = bool(ledger.runs) and not run.branch
    if (has_history and not are_all_simulated(ledger)) or run.output.holds_real_results(if_unreadable=not has_history):
        cause = "These inputs are simulated" if run.input_folder else "With no input folder, the data are simulated"
        raise UserError(
            f"{cause}, but {run.root} has real results. Nothing was changed. Name your inputs with --input or "
            "HAKE_OMP_INPUT, or another output folder with --output or HAKE_OMP_OUTPUT."
        )


@contextmanager
def _status_kept_true(run: Run, started_at: datetime) -> Iterator[None]:
    """Mark the build as unfinished. If the start fails, mark that, and tell the user which results are in place."""
    output = run.output
    try:
        if run.may_publish:
            output.write_status(
                f"UNFINISHED. A build started at {started_at:%Y-%m-%d %H:%M:%S} UTC. It is still running, or was "
                f"stopped.\n{output.staleness()}"
            )
        yield
    except (UserError, OSError) as error:
        message = file_problem(error) if isinstance(error, OSError) else str(error)
        message += f"\n{output.staleness()}"
        if run.may_publish:
            output.note_failure("FAILED", message, output.staleness())
        raise UserError(message) from None
