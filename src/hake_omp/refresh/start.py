"""Before any model runs: check the settings, and load the inputs into the `raw` schema."""

from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import asdict, dataclass
from datetime import UTC, datetime

import duckdb

from hake_omp.errors import UserError, file_problem
from hake_omp.history.archive import FileToKeep
from hake_omp.history.earlier_runs import load_earlier_runs
from hake_omp.history.setup import Setup
from hake_omp.refresh.keeping import files_to_archive, setup_of_build
from hake_omp.refresh.libraries import importing_libraries
from hake_omp.refresh.loading import load_inputs
from hake_omp.refresh.publish import finish_interrupted
from hake_omp.refresh.run import CHECK, Run
from hake_omp.refresh.run_settings import choose_settings, configure_duckdb, record_settings
from hake_omp.refresh.stamps import Stamp, current_stamp, require_current


@dataclass(frozen=True)
class Started:
    """What the end of a build needs to know from its start."""

    run: Run
    stamp: Stamp
    setup: Setup
    to_archive: list[FileToKeep]


def start(con: duckdb.DuckDBPyConnection, run: Run, overrides: Mapping[str, object]) -> Started:
    """Fill the `raw` schema. `overrides` are the vars that the user set."""
    started_at = datetime.now(UTC).replace(microsecond=0)
    finish_interrupted(run.output)
    with _status_kept_true(run, started_at):
        settings, choice = choose_settings(run, overrides)
        configure_duckdb(con, settings)
        with importing_libraries(run):
            loaded = load_inputs(con, run, settings, choice)
        stamp = current_stamp(con, run, settings)
        require_current(con, run, stamp)
        setup = setup_of_build(con, run, settings, choice.file)
        previous_run_id = load_earlier_runs(con, run.past, setup, loaded.tac_year, loaded.is_demo)
        record_settings(con, run, settings, choice, started_at, loaded.is_demo, previous_run_id)
        return Started(run, stamp, setup, files_to_archive(run, settings, choice.file, loaded))


def start_tests(con: duckdb.DuckDBPyConnection, run: Run, overrides: Mapping[str, object]) -> None:
    """`dbt test` reads no input and builds nothing, so a setting given to it must be the one already in force."""
    settings, _ = choose_settings(run, overrides)
    if overrides:
        con.execute("create schema if not exists raw")
        given = {name: value for name, value in asdict(settings).items() if name in overrides}
        require_current(con, run, given)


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
        if run.selector != CHECK:
            message += f"\n{output.staleness()}"
        if run.may_publish:
            output.write_status_if_possible(f"FAILED. {message}")
        raise UserError(message) from None
