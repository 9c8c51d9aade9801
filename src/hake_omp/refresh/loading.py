"""Loading the user's input folder, or a newly simulated one, into the `raw` schema."""

import shutil
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path

import duckdb

from hake_omp.errors import UserError, file_problem
from hake_omp.history.fingerprints import fingerprint_years
from hake_omp.inputs.discover import is_simulated
from hake_omp.inputs.folder import load_folder
from hake_omp.procedures.choice import CANDIDATES, Choice
from hake_omp.refresh.candidate_files import load_candidates
from hake_omp.refresh.own_procedure import load_procedure_file
from hake_omp.refresh.run import CHECK, REFRESH, Run
from hake_omp.results.exports import write_csv
from hake_omp.settings import Settings


@dataclass(frozen=True)
class Loaded:
    """`copies` are the copies that were read in place of the user's files, by table and name."""

    is_demo: bool
    tac_year: int | None
    copies: dict[tuple[str, str], Path]


def load_inputs(con: duckdb.DuckDBPyConnection, run: Run, settings: Settings, choice: Choice) -> Loaded:
    """Read and cross-check every table that the run needs."""
    scratch = run.output.scratch
    shutil.rmtree(scratch, ignore_errors=True)
    scratch.mkdir()
    run.output.rejects.unlink(missing_ok=True)
    folder = run.input_folder or _simulate(scratch / "simulated", run, settings.demo_size)
    copy_folder = scratch if run.purpose == REFRESH and run.input_folder else None
    not_tables = choice.files | {path.resolve() for path in folder.glob("*") if path.name.lower() == CANDIDATES}
    with _listing_rejects(con, run):
        options = settings.read_options
        loader = load_folder(con, folder, run.project, options, scratch, run.side_branches, not_tables, copy_folder)
        tac_year = settings.tac_year or _year_after_last_tac(con)
        load_procedure_file(loader, choice.file, run.project, tac_year, settings.schedule_year)
        if "trials" in run.side_branches:
            load_candidates(loader, folder, choice.file, run.project)
    if run.purpose == "trials" and not con.execute("from raw.annual_catches limit 1").fetchall():
        raise UserError(
            "The trials need the table annual_catches: year, species and catch_t, from the start of the fishery. "
            "`hake-omp demo DIR --trials` writes an example."
        )
    fingerprint_years(con, run.project)
    return Loaded(is_simulated(folder), tac_year, loader.copies)


def _year_after_last_tac(con: duckdb.DuckDBPyConnection) -> int | None:
    """As the model run_settings will find it. The start needs it before any model has run."""
    return con.execute("select max(year) + 1 from raw.catch_history where tac_t > 0 and not is_rejected").fetchall()[0][
        0
    ]


def _simulate(folder: Path, run: Run, size: float) -> Path:
    """The trials have a simulated stock of their own, because the simulated logbooks follow no population model."""
    from hake_omp.demo.input_folder import write_demo
    from hake_omp.demo.lobster import write_study_demo
    from hake_omp.demo.stock import write_stock_demo

    if run.side_branches == ["trials"] and run.purpose != REFRESH:
        write_stock_demo(folder, run.project)
        return folder
    write_demo(folder, run.project, size)
    if "studies" in run.side_branches:
        write_study_demo(folder, run.project, size)
    return folder


@contextmanager
def _listing_rejects(con: duckdb.DuckDBPyConnection, run: Run) -> Iterator[None]:
    """If the reader stops, write every value that it rejected to a file, and name that file in its message."""
    try:
        yield
    except UserError as error:
        rejects = con.sql("from raw.rejected_rows order by all").df()
        if rejects.empty or run.selector == CHECK:
            raise
        try:
            write_csv(rejects, run.output.rejects)
        except OSError as failure:
            raise UserError(f"{error}\nThe full list could not be saved. {file_problem(failure)}") from None
        raise UserError(f"{error}\nEvery rejected value is listed in {run.output.rejects}.") from None
