"""Loading the user's input folder, or a newly simulated one, and all else that the review reads from `raw`."""

import shutil
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from datetime import datetime

import duckdb

from hake_omp import __version__
from hake_omp.calculation.given import Given, read_inputs, tac_year_of
from hake_omp.lib.errors import UserError, file_problem
from hake_omp.lib.files import close_to_others
from hake_omp.lib.reader.tables import Loader
from hake_omp.runs.build.run import Run
from hake_omp.runs.build.side_branch import SideBranch
from hake_omp.runs.history.earlier_runs import load_earlier_runs
from hake_omp.runs.history.fingerprints import fingerprint_years, seeds_sha256
from hake_omp.runs.history.ledger import HISTORY, Ledger
from hake_omp.runs.history.setup import Setup, setup_of_inputs
from hake_omp.runs.results.exports import write_csv
from hake_omp.runs.results.output_folder import Output


def load_inputs(con: duckdb.DuckDBPyConnection, run: Run, given: Given) -> tuple[Given, Loader]:
    """Read and cross-check every table that the run needs. The `Given` that comes back always has a folder."""
    scratch = run.output.scratch
    shutil.rmtree(scratch, ignore_errors=True)
    scratch.mkdir()
    run.output.rejects.unlink(missing_ok=True)
    if not given.folder:
        given = replace(given, folder=scratch / "simulated")
        run.simulate(scratch / "simulated", given.project, given.settings.demo_size)
    is_archived = run.may_publish and run.input_folder and not run.branch
    with _listing_rejects(con, run):
        loader = read_inputs(
            con, given, scratch, run.branch.name if run.branch else None, scratch if is_archived else None
        )
        if run.branch:
            run.branch.load(loader, given)
    if run.branch and run.may_publish:
        run.branch.require_inputs(con)
    return given, loader


def load_for_review(
    con: duckdb.DuckDBPyConnection, given: Given, past: Output, started_at: datetime, branch: SideBranch | None
) -> Setup:
    """Add what only the review reads: the fingerprints, the past and the run's name."""
    fingerprint_years(con, given.project)
    setup = setup_of_inputs(con, given)
    ledger = Ledger(past)
    previous_run_id = load_earlier_runs(con, ledger, given, setup, tac_year_of(con, given.project))
    # A side branch is not kept in the history, and so gets no number.
    name = f"{branch.name}_{started_at:%Y%m%dT%H%M%SZ}" if branch else ledger.next_name(HISTORY, started_at)
    seeds = seeds_sha256(given.project, has_extras=True) if branch else setup.seeds_sha256
    run_id = name + ("_demo" if given.is_demo else "")
    con.execute(
        """
        create or replace table raw.settings as
        select *, ? as run_id, ? as started_at_utc, cast(? as varchar) as previous_run_id, ? as hake_omp_version,
            ? as seeds_sha256
        from raw.settings
        """,
        [run_id, started_at.replace(tzinfo=None), previous_run_id, __version__, seeds],
    )
    return setup


@contextmanager
def _listing_rejects(con: duckdb.DuckDBPyConnection, run: Run) -> Iterator[None]:
    """If the reader stops, write every value that it rejected to a file, and name that file in its message."""
    try:
        yield
    except UserError as error:
        rejects = con.sql("from raw.rejected_rows order by all").df()
        if rejects.empty:
            raise
        try:
            run.output.rejects.touch()
            close_to_others(run.output.rejects)
            write_csv(rejects, run.output.rejects)
        except OSError as failure:
            raise UserError(f"{error}\nThe full list could not be saved. {file_problem(failure)}") from None
        raise UserError(f"{error}\nEvery rejected value is listed in {run.output.rejects}.") from None
